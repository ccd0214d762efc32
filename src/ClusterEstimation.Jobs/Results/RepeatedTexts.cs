namespace ClusterEstimation.Jobs.Results;

/// <summary>
/// Writes out a table's cells, but not again one that equals the cell above it, as a design's settings do.
/// </summary>
internal sealed class RepeatedTexts(Func<Datum, string> write)
{
    private Datum[] _above = [];
    private string?[] _texts = [];

    public string Of(int column, Datum datum)
    {
        if (column >= _above.Length)
        {
            Array.Resize(ref _above, 2 * (column + 1));
            Array.Resize(ref _texts, _above.Length);
        }

        if (_texts[column] is { } known && _above[column] == datum)
            return known;
        _above[column] = datum;
        return _texts[column] = write(datum);
    }
}

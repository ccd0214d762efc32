using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>
/// The designs' tables of one name, one under another, with the varied settings first. Where a design lacks a column
/// that another has, it is null. It keeps no rows: all designs are surveyed, and then each is asked for its own.
/// </summary>
internal sealed class StackedTable(string name, IReadOnlyList<string> varied, Func<Result, Table?> pick)
{
    private readonly OrderedDictionary<string, bool> _hasNonFinite = [];

    public string Name => name;

    public IReadOnlyList<string> Columns => new Table(name, [.. varied, .. _hasNonFinite.Keys.Select(Heading)]).Columns;

    public IEnumerable<string> NonFinitePlaces =>
        _hasNonFinite.Where(column => column.Value).Select(column => $"{name}.{Heading(column.Key)}");

    public void Survey(Result result)
    {
        if (pick(result) is not { } part)
            return;
        foreach (var (position, column) in part.Columns.Index())
        {
            var hasNonFinite = _hasNonFinite.GetValueOrDefault(column);
            for (var row = 0; row < part.RowCount && !hasNonFinite; row++)
                hasNonFinite = part[row, position].IsNotFinite;
            _hasNonFinite[column] = hasNonFinite;
        }
    }

    /// <summary>One design's rows. The array is reused from one to the next.</summary>
    public IEnumerable<Datum[]> RowsOf(IReadOnlyList<Datum> labels, Result result)
    {
        if (pick(result) is not { } part)
            yield break;
        int[] positions = [.. part.Columns.Select(column => labels.Count + _hasNonFinite.IndexOf(column))];
        Datum[] values = [.. labels, .. new Datum[_hasNonFinite.Count]];
        for (var row = 0; row < part.RowCount; row++)
        {
            for (var column = 0; column < positions.Length; column++)
                values[positions[column]] = part[row, column];
            yield return values;
        }
    }

    public Table Fill(IEnumerable<(IReadOnlyList<Datum> Labels, Result Result)> designs)
    {
        var table = new Table(name, Columns);
        foreach (var row in designs.SelectMany(design => RowsOf(design.Labels, design.Result)))
            table.Add(row);
        return table;
    }

    private string Heading(string column) => varied.Contains(column) ? Table.OwnPrefix + column : column;
}

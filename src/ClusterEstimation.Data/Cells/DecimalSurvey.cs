using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Cells;

/// <summary>Decides a column's decimal mark. Most numbers show it; 1.234 and 1,234 do not.</summary>
internal sealed class DecimalSurvey
{
    private (int Line, string Text)? _doubtful;
    private bool _hasWholeNumbers;

    /// <summary>The mark of the first number that can be read only one way.</summary>
    public DecimalMark? Shown { get; private set; }

    public void Add(Row row, int column)
    {
        if (Shown is not null || row.Storage(column) != Stored.AsText)
            return;
        var text = row[column];
        switch (NumberText.Parse(text, DecimalMark.Point), NumberText.Parse(text, DecimalMark.Comma))
        {
            case (not null, null):
                Shown = DecimalMark.Point;
                break;
            case (null, not null):
                Shown = DecimalMark.Comma;
                break;
            case ({ } point, { } comma) when point.Value == comma.Value:
                _hasWholeNumbers |= point.Value != 0;
                break;
            case ({ } point, not null):
                _doubtful ??= (row.Line, text);
                Shown = point.Unit is "$" or "£" && text.TrimStart('-', '(').StartsWith(point.Unit, StringComparison.Ordinal) && text.Contains(',')
                    ? DecimalMark.Point
                    : null;
                break;
        }
    }

    /// <param name="table">The file.</param>
    /// <param name="inOtherColumns">The mark that the file's other numbers agree on.</param>
    /// <param name="doubts">Gets one if the answer is an assumption.</param>
    public DecimalMark Decide(FoundTable table, Func<DecimalMark?> inOtherColumns, List<string> doubts)
    {
        if (Shown is not null || _doubtful is not var (line, text))
            return Shown ?? DecimalMark.Point;
        if (inOtherColumns() is { } shared)
            return shared;

        // A fixed three decimals would leave no whole numbers, as thousands do. Semicolons are the sign of a locale with decimal commas.
        var reading =
            $"{Wording.Quote(text)} may mean {NumberText.Parse(text, DecimalMark.Point)?.Value} or {NumberText.Parse(text, DecimalMark.Comma)?.Value}";
        switch (table.Separator, HasPoint: text.Contains('.'), _hasWholeNumbers)
        {
            case (Separator.Comma, true, false):
                return DecimalMark.Point;
            case (Separator.Comma, _, true) or (not Separator.Semicolon, true, false):
                doubts.Add($"{reading}. It was read as the first; for the second, set 'decimal: comma'.");
                return DecimalMark.Point;
            default:
                throw table.Error(line, $"{reading}, and no other number shows which. Set 'decimal: point' for the first, or 'decimal: comma' for the second.");
        }
    }
}

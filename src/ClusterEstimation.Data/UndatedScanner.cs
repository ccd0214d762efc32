using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>Reads rows that have no periods. No gap can show that one was lost, so nothing may be skipped among them.</summary>
internal sealed class UndatedScanner(ChosenColumns columns) : RowScanner(columns)
{
    protected override List<Observation> ReadRows()
    {
        // What was taken for units may be a mistyped first row.
        if (Header.LastSubheading is { } units && !units[Value.Index].Equals(Value.Name, StringComparison.OrdinalIgnoreCase)
            && Cell.MayBeMistyped(units[Value.Index]))
            Value.Read(units);
        if (Header.TimeColumns.WithFallingYears(Value.Index) is { } falling)
            Columns.Doubts.Add($"The years in column {falling + 1} fall. If the rows run from newest to oldest, this series is backwards: sort them.");

        // An empty line is a missing value only if it could hold one.
        var rows = new List<Observation>();
        foreach (var row in Columns.Rows.Where(row => !(row.IsBlank && Table.Separator is not null && row.Count <= 1 && Header.Fields > 1)))
            Read(row, rows);
        return rows.Count > 0 ? rows : throw Table.Error(Header.Body[0].Line, $"column {Wording.Quote(Value.Name)} holds no numbers.");
    }

    private void Read(Row row, List<Observation> rows)
    {
        var isText = Value.HoldsText(row);
        if ((isText && !Cell.MayBeMistyped(row[Value.Index])) || IsTotal(row[0])
            || (!isText && !Value.HoldsNumber(row) && row.Filled == 1 && Cell.KindOf(row[0]) == CellKind.Text))
        {
            Skip(row, isText ? Value.Unreadable(row) : Table.Error(row.Line, $"{Wording.Quote(row.Text)} stands among the data. Remove the row."));
            return;
        }

        if (!row.IsBlank && (isText || Value.HoldsNumber(row)))
            Columns.Width.Require(row);
        var value = Columns.Read(row);
        if (!double.IsNaN(value))
            RequireUnbrokenData();

        // One blank row marks a hole as well as a million would.
        if (!row.IsBlank || rows is [.., { Value: not double.NaN }])
            rows.Add(new Observation(row.Line, Period: 0, value));
    }
}

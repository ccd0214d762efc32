using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Selection;

/// <summary>A table with a row for each year and a column for each month or quarter, as the BLS prints a series.</summary>
internal static class YearGrid
{
    /// <summary>A row for each month or quarter; null if the table is not of this kind.</summary>
    public static FoundTable? Unfold(FoundTable table)
    {
        DateShape? ShapeOf(int column) =>
            TimeColumn.IsPart(table.Header[column]) ? DateText.Parse($"2000 {table.Header[column]}")?.Shape : null;
        var months = table.Columns.Where(column => ShapeOf(column) == DateShape.Month).ToList();
        var quarters = table.Columns.Where(column => ShapeOf(column) == DateShape.Quarter).ToList();
        if ((months.Count == 12 ? months : quarters.Count == 4 ? quarters : null) is not { } parts)
            return null;
        bool HoldsYear(int column) => TimeColumn.YearIn(table.Sample[0][column]) is not null;
        if (Enumerable.Range(0, parts[0]).LastOrDefault(HoldsYear, -1) is not (>= 0 and var year))
            return null;

        // Years that run newest first still have their months in order.
        if (new PeriodRun(table, new TimeColumn(year)).Direction < 0)
            parts.Reverse();
        var width = new RowWidth(table, parts.Max(), year);
        IEnumerable<Row> RowsOf(Row row)
        {
            if (TimeColumn.YearIn(row[year]) is not { } own)
                return [new KeptRow(row.Line, [row[year], row[parts[0]]])];
            width.Require(row);
            return parts.ConvertAll(
                part => new KeptRow(row.Line, [$"{own} {table.Header[part]}", row[part]], [Stored.AsText, row.Storage(part)]));
        }

        return table.Remade(table.Rows.SelectMany(RowsOf), new()
        {
            Names = ["period", "value"],
            Notes = [$"Each row is a year, and its {(parts == months ? "months" : "quarters")} were read in turn."],
        });
    }
}

using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Data.Timelines;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Selection;

/// <summary>
/// Refuses a column that holds several series. They are out of order and have gaps too, but mending those would not
/// help.
/// </summary>
internal static class LongTables
{
    private const int RowsLookedAt = 100_000;

    /// <summary>The rows in file order, unless they are those of several series.</summary>
    public static ScannedColumn ScanOneSeries(ChosenColumns chosen)
    {
        if (chosen.Time?.Place is not { } place)
            return chosen.Scan();

        int[] used = [.. chosen.Numbers, .. place.Columns];
        ScannedColumn column;
        try
        {
            column = chosen.Scan();
        }
        catch (InputException error) when (error is not SettingException)
        {
            // The series of one table may differ in frequency, or in how their numbers are written.
            RefuseAsWritten(chosen.Table, place, used);
            throw;
        }

        Refuse(column, used);
        return column;
    }

    private static void RefuseAsWritten(FoundTable table, TimeColumn place, int[] used)
    {
        var (periods, count) = (new Dictionary<string, int>(), 0);
        IEnumerable<(Row, int)> WithPeriods()
        {
            foreach (var row in table.Rows.Take(RowsLookedAt))
            {
                count++;
                if (place.TextIn(row) is var text && DateText.Parse(text) is not null)
                    yield return (row, periods.TryAdd(text, periods.Count) ? periods.Count - 1 : periods[text]);
            }
        }

        if (SeriesListing.Find(table, table.Columns.Except(used), WithPeriods()) is { } listing)
            throw Several(table, listing, isComplete: count < RowsLookedAt);
    }

    private static RepeatedPeriodsException Several(FoundTable table, SeriesListing listing, bool isComplete) =>
        new($"{table.Name}: it {listing.Describe(isComplete)}") { IsLongTable = true };

    /// <param name="column">In file order, with periods.</param>
    /// <param name="used">The columns of its numbers and periods.</param>
    private static void Refuse(ScannedColumn column, int[] used)
    {
        var (table, rows) = (column.Table, column.Rows.Take(RowsLookedAt).ToList());
        if (Repeats(rows).Count < 2)
            return;

        var periods = rows.DistinctBy(row => row.Line).ToDictionary(row => row.Line, row => row.Period);
        IEnumerable<(Row, int)> withPeriods = table.Rows.TakeWhile(row => row.Line <= rows[^1].Line)
            .Where(row => periods.ContainsKey(row.Line)).Select(row => (row, periods[row.Line]));
        if (SeriesListing.Find(table, table.Columns.Except(used), withPeriods) is { } listing)
            throw Several(table, listing, isComplete: rows.Count == column.Rows.Count);

        // Rows with no value may mark a dividend on a day that has a price too.
        var valued = rows.FindAll(row => !row.IsMissing);
        if (Repeats(valued) is [var first, _, ..] repeats && 3 * repeats.Count >= valued.Count - repeats.Count)
        {
            var earlier = column.LineOf(valued.Find(row => row.Period == first.Period));
            var period = column.PeriodOf(first);
            var twice = $"the period {period} is also on {earlier}. A series has one row for each period.";
            throw new RepeatedPeriodsException(table.Error(first.Line, twice + Timeline.Advice(period)).Message);
        }
    }

    private static List<Observation> Repeats(List<Observation> rows)
    {
        var met = new HashSet<int>();
        return rows.FindAll(row => !met.Add(row.Period));
    }
}

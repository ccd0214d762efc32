using ClusterEstimation.Data.Columns;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Timelines;

/// <summary>Values that are missing inside a series: holidays are left out, and the rest are bridged or refused.</summary>
internal static class Holes
{
    // Markets close on some ten weekdays a year, and in a short series one long closure is many.
    private const double MostClosures = 0.1, MostHolidays = 0.25;

    public static void Mend(ScannedColumn column, Bridge? bridge)
    {
        var rows = column.Rows;
        if (rows.FindIndex(row => row.IsMissing) is >= 0 and var first && ListsHolidays(column))
        {
            var line = column.LineOf(rows[first]);
            column.NoteLeftOut(
                rows.RemoveAll(row => row.IsMissing), $"of {column.Quoted}, taken for holidays; the first is {line}");
        }

        if (bridge is { } way)
        {
            AddAbsentPeriods(column);
            Fill(column, way);
        }
        else if (rows.FindIndex(row => row.IsMissing) is >= 0 and var hole)
        {
            var (place, sides) = column.Kind is null
                ? ("", "")
                : ($", {column.PlaceOf(rows[hole])}", " use 'from' or 'to' to keep one side,");
            throw column.Table.Error(
                rows[hole].Line,
                $"{column.Quoted} is missing inside the series{place}. Fill it in,{sides} or interpolate with "
                + "'bridge: linear'.");
        }
    }

    /// <summary>FRED lists each weekday and the Bundesbank each day, empty or not.</summary>
    private static bool ListsHolidays(ScannedColumn column)
    {
        var rows = column.Rows;
        if (column.Kind != PeriodKind.Day || Timeline.UsualStep(rows) != 1 || rows[^1].Period - rows[0].Period < 7
            || rows.Exists(row => Spacing.IsOnWeekend(row) && !row.IsMissing))
            return false;
        var weekdays = rows.FindAll(row => !Spacing.IsOnWeekend(row));
        var closures = weekdays.Zip(weekdays.Skip(1)).Count(pair => !pair.First.IsMissing && pair.Second.IsMissing);
        return closures <= Math.Max(2, MostClosures * rows.Count)
            && weekdays.Count(row => row.IsMissing) <= Math.Max(2, MostHolidays * rows.Count);
    }

    /// <summary>Gives each period in a gap an empty row. Days with no row in a series of weekdays are no gap.</summary>
    private static void AddAbsentPeriods(ScannedColumn column)
    {
        var (rows, usual) = (column.Rows, Timeline.UsualStep(column.Rows));
        if (column.Kind is null || Spacing.IsMarket(column, usual))
            return;

        // A weekly quote may be a day off after a holiday.
        long Absent(Observation before, Observation after) => ((long)after.Period - before.Period) is var step
            && (column.Kind == PeriodKind.Day || step % usual == 0)
                ? Math.Max(0, (long)Math.Round((double)step / usual) - 1)
                : 0;
        RequireMostlyThere(column, rows.Zip(rows.Skip(1), Absent).Sum());
        List<Observation> filled = [rows[0]];
        foreach (var (before, after) in rows.Zip(rows.Skip(1)))
        {
            for (var k = 1; k <= Absent(before, after); k++)
                filled.Add(new Observation(after.Line, (int)(before.Period + (k * usual)), double.NaN));
            filled.Add(after);
        }

        rows.Clear();
        rows.AddRange(filled);
    }

    private static void RequireMostlyThere(ScannedColumn column, long absent)
    {
        var (missing, there) = (absent + column.Rows.Count(row => row.IsMissing), column.Rows.Count(row => !row.IsMissing));
        if (missing > there)
        {
            throw new SettingException(
                "bridge",
                $"it would fill in {missing:N0} values of {column.Quoted}, and {column.Table.Name} has only {there:N0}.");
        }
    }

    private static void Fill(ScannedColumn column, Bridge way)
    {
        var rows = column.Rows;
        if (rows.FindIndex(row => row.IsMissing) is not (>= 0 and var first))
            return;
        RequireMostlyThere(column, absent: 0);

        var (count, longest) = (0, 0);
        for (var (next, previous) = (first, first - 1); next < rows.Count; next++)
        {
            if (rows[next].IsMissing)
                continue;
            var (start, rise, steps) = (rows[previous].Value, rows[next].Value - rows[previous].Value, next - previous);
            for (var k = 1; k < steps; k++)
                rows[previous + k] = rows[previous + k] with { Value = way == Bridge.Linear ? start + (rise * k / steps) : start };
            (count, longest, previous) = (count + steps - 1, Math.Max(longest, steps - 1), next);
        }

        var how = way == Bridge.Linear ? "by linear interpolation" : "with the previous value";
        column.Doubts.Add((count == 1
                ? $"1 missing value of {column.Quoted}, {column.PlaceOf(rows[first])}, was filled in {how}."
                : $"{count:N0} missing values of {column.Quoted} were filled in {how}: the first "
                    + $"{column.PlaceOf(rows[first])}, and at most {longest:N0} in a row.")
            + " The result treats what was filled in as observed.");
    }
}

using System.Runtime.InteropServices;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data;

/// <summary>Checks that periods run evenly in one direction, and finds their own frequency.</summary>
internal static class Timeline
{
    private const int RowsThatShowAPanel = 100_000;

    // Weekends and holidays interrupt daily data for up to this many days.
    private const int LongestBreakInDays = 7;

    // Markets close on some ten weekdays a year.
    private const double MostHolidays = 0.1;

    /// <summary>Reverses rows that run newest first; true if it did.</summary>
    public static bool PutOldestFirst(List<Observation> rows)
    {
        var falls = rows.Zip(rows.Skip(1)).Count(pair => pair.Second.Period < pair.First.Period);
        if (2 * falls < rows.Count)
            return false;
        rows.Reverse();
        return true;
    }

    /// <summary>Whether the rows without a value are holidays. FRED lists each weekday and the Bundesbank each day, empty or not.</summary>
    public static bool ListsHolidays(ScannedColumn column) => column.Kind == PeriodKind.Day && UsualStep(column.Rows) == 1
        && column.Rows[^1].Period - column.Rows[0].Period >= 7
        && column.Rows.TrueForAll(row => !IsOnWeekend(row) || row.IsMissing)
        && column.Rows.Count(row => row.IsMissing && !IsOnWeekend(row)) <= Math.Max(2, MostHolidays * column.Rows.Count);

    /// <summary>A long panel is out of order and has gaps too, but mending those would not help.</summary>
    public static void RefusePanel(ScannedColumn column, SourceTable table)
    {
        var (lines, repeats) = (new Dictionary<int, long>(), new List<Observation>());
        foreach (var row in column.Rows.Take(RowsThatShowAPanel).Where(row => !lines.TryAdd(row.Period, row.Line)))
            repeats.Add(row);
        if (repeats is [var first, _, ..] && 3 * repeats.Count >= lines.Count)
        {
            var twice = $"the period {column.PeriodOf(first)} is also on {table.RowWord} {lines[first.Period]}.";
            throw new RepeatedPeriodsException(table.Error(first.Line, $"{twice} A series has one row for each period.").Message);
        }
    }

    /// <summary>Monthly rows dated 1987-01-01 become 1987-01, and quarterly ones 1987Q1.</summary>
    public static ScannedColumn AtOwnFrequency(ScannedColumn column, SourceTable table)
    {
        var usualStep = UsualStep(column.Rows);
        if (column.Kind == PeriodKind.Day && usualStep >= 27 && !IsEveryFourWeeks(column.Rows))
            (column, usualStep) = Coarsen(column, PeriodKind.Month);
        if (column.Kind == PeriodKind.Month && usualStep is 3 or 12)
            (column, usualStep) = Coarsen(column, usualStep == 3 ? PeriodKind.Quarter : PeriodKind.Integer);

        var (rows, isDaily) = (column.Rows, column.Kind == PeriodKind.Day);
        var longestStep = isDaily && usualStep == 1 && HasEveryWeekday(rows) ? 1 : LongestStep(column.Kind, usualStep);
        for (var i = 1; i < rows.Count; i++)
        {
            var (before, period, line) = (column.PeriodOf(rows[i - 1]), column.PeriodOf(rows[i]), rows[i - 1].Line);
            var problem = ((long)period.Number - before.Number) switch
            {
                0 => $"the period {period} is also on {table.RowWord} {line}. A series has one row for each period.",
                < 0 => $"{period} is out of order beside {before} on {table.RowWord} {line}. Sort the rows by time.",
                var step when step > longestStep => $"there is a gap between {before} and {period}. Fill it, or use 'from' or 'to' to keep one side.",
                var step when (isDaily ? 2 * step : step) < usualStep => $"{before} and {period} are closer together than the other rows.",
                _ => null,
            };
            if (problem is not null)
                throw table.Error(rows[i].Line, problem + Advice(period));
        }

        return column;
    }

    /// <summary>A longer one is a gap.</summary>
    public static long LongestStep(PeriodKind? kind, long usualStep) => kind == PeriodKind.Day ? Math.Max(LongestBreakInDays, usualStep * 3 / 2) : usualStep;

    private static bool IsOnWeekend(Observation row) => DateOnly.FromDayNumber(row.Period).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    private static string Advice(Period period) => period switch
    {
        { Kind: PeriodKind.Integer, Number: > 10_000 and < 70_000 } => " If these are a spreadsheet's day numbers, format them as dates and save again.",
        { Kind: PeriodKind.Day } => " If the rows are right, and oldest first, set 'time: none'.",
        _ => "",
    };

    /// <summary>A series that has weekends has no holidays either.</summary>
    private static bool HasEveryWeekday(List<Observation> rows) => rows.CountBy(row => row.Period % 7).Count(day => 10 * day.Value > rows.Count) == 7;

    private static bool IsEveryFourWeeks(List<Observation> rows) =>
        rows.Count > 3 && rows.Zip(rows.Skip(1)).All(pair => pair.Second.Period - pair.First.Period == 28);

    private static (ScannedColumn Column, long UsualStep) Coarsen(ScannedColumn column, PeriodKind kind)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(column.Rows))
            row = row with { Period = column.PeriodOf(row).As(kind).Number };
        return (column with { Kind = kind }, UsualStep(column.Rows));
    }

    /// <summary>The lower median of the forward steps.</summary>
    private static long UsualStep(List<Observation> rows)
    {
        var counts = rows.Zip(rows.Skip(1), (a, b) => (long)b.Period - a.Period).Where(step => step > 0).CountBy(step => step).OrderBy(step => step.Key)
            .ToList();
        var (below, half) = (0, (counts.Sum(step => step.Value) + 1) / 2);
        return counts.Count == 0 ? 1 : counts.First(step => (below += step.Value) >= half).Key;
    }
}

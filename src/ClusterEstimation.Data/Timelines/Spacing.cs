using ClusterEstimation.Data.Columns;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Timelines;

/// <summary>Checks that periods in time order come evenly, but for the days on which a market is shut.</summary>
internal static class Spacing
{
    // In days from one row to the next: a long weekend, a festival such as the Lunar New Year, and a crisis.
    private const int LongestBreak = 7, LongestHoliday = 14, LongestClosure = 45;

    private const int FewestMarketRows = 10;

    public static void Check(ScannedColumn column)
    {
        RequireEven(column);
        if (column.Kind != PeriodKind.Day)
            return;
        var usual = Timeline.UsualStep(column.Rows);
        if (FirstChange(column.Rows, usual) is { } change)
        {
            column.Doubts.Add($"The frequency of {column.Quoted} changes at {column.LineOf(column.Rows[change])}, "
                + $"{column.PeriodOf(column.Rows[change])}: the rows on one side are further apart than on the other. "
                + "All were read as consecutive. Use 'from' or 'to' to keep one side.");
        }

        if (usual < LongestBreak)
            NoteClosures(column, LongestStep(column.Kind, usual));
    }

    public static void RequireEven(ScannedColumn column)
    {
        if (column.Kind is null)
            return;
        var (rows, usual, isDays) = (column.Rows, Timeline.UsualStep(column.Rows), column.Kind == PeriodKind.Day);
        var longest = !isDays || usual > 1 ? LongestStep(column.Kind, usual)
            : !IsMarket(column, usual) ? 1
            : rows.Count >= FewestMarketRows ? LongestClosure
            : LongestBreak;
        for (var i = 1; i < rows.Count; i++)
        {
            // A market does not shut twice running.
            var step = StepTo(rows, i);
            if (step > longest || (isDays && usual == 1 && step > LongestBreak && i + 1 < rows.Count && StepTo(rows, i + 1) > LongestBreak))
                throw Gap(column, i, usual);
            if ((isDays ? 2 * step : step) < usual)
                throw TooClose(column, i);
        }
    }

    /// <summary>A longer one is a gap, or a closure.</summary>
    public static long LongestStep(PeriodKind? kind, long usualStep) =>
        kind == PeriodKind.Day ? Math.Max(LongestBreak, usualStep * 3 / 2) : usualStep;

    /// <summary>Whether it is daily but for weekends. A series that has weekends has no holidays either.</summary>
    public static bool IsMarket(ScannedColumn column, long usualStep) => column.Kind == PeriodKind.Day && usualStep == 1
        && column.Rows.CountBy(row => row.Period % 7).Count(day => 10 * day.Value > column.Rows.Count) < 7;

    public static bool IsOnWeekend(Observation row) =>
        DateOnly.FromDayNumber(row.Period).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    public static InputException TooClose(ScannedColumn column, int row)
    {
        var (before, period) = (column.PeriodOf(column.Rows[row - 1]), column.PeriodOf(column.Rows[row]));
        return LastingChange(column) ?? column.Table.Error(
            column.Rows[row].Line,
            $"{before} and {period} are closer together than the other rows. If the frequency changes here, "
            + $"keep one side with 'to: {before}' or 'from: {period}'.{Timeline.Advice(period)}");
    }

    private static long StepTo(List<Observation> rows, int row) => (long)rows[row].Period - rows[row - 1].Period;

    private static InputException Gap(ScannedColumn column, int row, long usual)
    {
        var rows = column.Rows;
        var (before, period) = (column.PeriodOf(rows[row - 1]), column.PeriodOf(rows[row]));
        var mayBeMisread = column.Kind == PeriodKind.Integer && Timeline.Advice(period) != "";
        var bridging = IsMarket(column, usual) || mayBeMisread ? "" : ", interpolate with 'bridge: linear'";
        return LastingChange(column) ?? column.Table.Error(
            rows[row].Line,
            $"there is a gap between {before} and {period}. Fill it{bridging}, or use 'from' or 'to' to keep one side."
            + Timeline.Advice(period));
    }

    /// <summary>The error for three steps running that are twice or half as long as the first ones; or else null.</summary>
    private static InputException? LastingChange(ScannedColumn column)
    {
        const int run = 3;
        var rows = column.Rows;
        if (rows.Count <= 2 * run)
            return null;
        IEnumerable<long> StepsFrom(int row) => Enumerable.Range(row, run).Select(next => StepTo(rows, next));
        var opening = StepsFrom(1).Order().ElementAt(run / 2);
        for (var row = run; opening > 0 && row + run <= rows.Count; row++)
        {
            var isWider = StepsFrom(row).All(step => step >= 2 * opening);
            if (!isWider && !StepsFrom(row).All(step => step > 0 && 2 * step <= opening))
                continue;
            var (before, period) = (column.PeriodOf(rows[row - 1]), column.PeriodOf(rows[row]));
            return column.Table.Error(
                rows[row].Line,
                $"the frequency changes: from {period} on, the rows are {(isWider ? "further apart" : "closer")}. "
                + $"Keep one side with 'to: {before}' or 'from: {period}'.{Timeline.Advice(period)}");
        }

        return null;
    }

    /// <summary>The row at which a run of steps unlike the usual one starts, or ends if it opens the series.</summary>
    private static int? FirstChange(List<Observation> rows, long usual)
    {
        bool IsOdd(int row) => StepTo(rows, row) >= 2 * usual || 2 * StepTo(rows, row) <= usual;
        for (var start = 1; start < rows.Count; start++)
        {
            var end = start;
            while (end < rows.Count && IsOdd(end))
                end++;

            // Holidays around a weekend make a few odd steps running, and at most two that are long.
            var weeks = Enumerable.Range(start, end - start).Where(row => StepTo(rows, row) >= 5).ToList();
            var (first, after) = weeks.Count >= 3 ? (weeks[0], weeks[^1] + 1) : (start, end);
            if (end - start >= 5 || weeks.Count >= 3)
                return first == 1 && after < rows.Count ? after : first;
            start = end;
        }

        return null;
    }

    private static void NoteClosures(ScannedColumn column, long longestBreak)
    {
        var rows = column.Rows;
        var closures = Enumerable.Range(1, rows.Count - 1).Where(row => StepTo(rows, row) > longestBreak).ToList();
        if (closures.Count == 0)
            return;
        string Span(int row) =>
            $"between {column.PeriodOf(rows[row - 1])} and {column.PeriodOf(rows[row])}, at {column.LineOf(rows[row])}";

        // A lone row beyond a break is likelier a stray one than the end of a holiday.
        if (closures.FindIndex(row => StepTo(rows, row) > LongestHoliday || row == 1 || row == rows.Count - 1) is >= 0 and var odd)
        {
            column.Doubts.Add($"{column.Quoted} has no value {Span(closures[odd])}. That was taken for a market closure. "
                + "If rows are missing there, fill them in, or use 'from' or 'to' to keep one side.");
        }
        else
        {
            column.Notes.Add(closures.Count == 1
                ? $"The break {Span(closures[0])}, was taken for a market closure."
                : $"{closures.Count:N0} breaks of over a week were taken for market closures. The first is "
                    + $"{Span(closures[0])}.");
        }
    }
}

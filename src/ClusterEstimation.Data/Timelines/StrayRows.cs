using ClusterEstimation.Data.Columns;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Timelines;

/// <summary>Rows that fall between a series' periods: empty ones on dividend dates, and a latest quote at the end.</summary>
internal static class StrayRows
{
    private const int FewestRows = 4, DaysInWeek = 7;

    public static void RemoveEmptyOnes(ScannedColumn column)
    {
        var rows = column.Rows;
        if (column.Kind is not (PeriodKind.Day or PeriodKind.Month) || !rows.Exists(row => row.IsMissing))
            return;

        var valued = rows.FindAll(row => !row.IsMissing);
        var (usual, isDays) = (Timeline.UsualStep(valued), column.Kind == PeriodKind.Day);
        if (valued.Count >= FewestRows && usual >= (isDays ? 5 : 3) && Timeline.UsualStep(rows) is var listed
            && (listed < usual || HasEmptyRowWithin(rows, usual + (isDays ? usual / 4 : 0))))
        {
            column.NoteLeftOut(rows.RemoveAll(row => row.IsMissing), $"between the periods of {column.Quoted}");
        }
        else if (isDays)
        {
            var days = valued.Select(row => row.Period).ToHashSet();
            column.NoteLeftOut(
                rows.RemoveAll(row => row.IsMissing && days.Contains(row.Period)), "on a day that has one too");
        }
    }

    /// <summary>
    /// Leaves out a last row that comes too soon to be a period of its own, and doubts one that is only off its day.
    /// </summary>
    public static void JudgeTheLast(ScannedColumn column)
    {
        var rows = column.Rows;
        if (column.Kind != PeriodKind.Day || rows.Count <= FewestRows || rows[^1].Period <= rows[^2].Period)
            return;
        var earlier = rows[..^1];
        var (usual, step) = (Timeline.UsualStep(earlier), rows[^1].Period - rows[^2].Period);
        if (usual < DaysInWeek)
            return;

        var (isTooSoon, isOff) = Timeline.CountsMonths(earlier)
            ? AmongMonths(column, usual, step)
            : AmongWeeks(earlier, rows[^1], usual, step);
        var (last, before) = (column.PeriodOf(rows[^1]), column.PeriodOf(rows[^2]));
        var finding = $"The newest row, {last} on {column.LineOf(rows[^1])}, comes {step} "
            + $"{(step == 1 ? "day" : "days")} after the one "
            + $"before it, where the others are about {usual} apart.";
        if (isTooSoon)
        {
            column.Doubts.Add(
                $"{finding} It was left out, as a latest quote. To do so without a warning, set 'to: {before}'.");
            rows.RemoveAt(rows.Count - 1);
            Timeline.TrimEnds(column);
        }
        else if (isOff)
        {
            column.Doubts.Add($"{finding} It was kept. If it is a latest quote and no full period, set 'to: {before}'.");
        }
    }

    private static (bool IsTooSoon, bool IsOff) AmongMonths(ScannedColumn column, long usual, int step)
    {
        var rows = column.Rows;
        int MonthsTo(Index row) => column.PeriodOf(rows[row]).As(PeriodKind.Month).Number
            - column.PeriodOf(rows[row.GetOffset(rows.Count) - 1]).As(PeriodKind.Month).Number;
        var usualMonths = (int)Math.Round(usual / 30.4);
        var isFirstOfItsKind = MonthsTo(^2) >= usualMonths;
        var isOff = MonthsTo(^1) == usualMonths && IsUnlikeTheOthers(rows, usual, step, slack: 4);
        return (isFirstOfItsKind && MonthsTo(^1) < usualMonths, isOff);
    }

    private static (bool IsTooSoon, bool IsOff) AmongWeeks(List<Observation> earlier, Observation last, long usual, int step)
    {
        // A holiday moves a week's quote by a day.
        var usualDay = earlier.CountBy(row => row.Period % DaysInWeek).MaxBy(day => day.Value);
        var isOffItsDay = usual % DaysInWeek == 0 && 2 * usualDay.Value > earlier.Count
            && (last.Period % DaysInWeek != usualDay.Key || step <= usual - DaysInWeek);
        var isFirstOfItsKind = earlier[^1].Period - earlier[^2].Period >= usual - 2;
        var isOff = IsUnlikeTheOthers([.. earlier, last], usual, step, slack: 0) && step <= usual * 3 / 2;
        return (isOffItsDay && isFirstOfItsKind && step < usual - 1, isOff);
    }

    /// <summary>Whether the last step is further from the usual one than any other is, by more than some days.</summary>
    private static bool IsUnlikeTheOthers(List<Observation> rows, long usual, int step, int slack) =>
        Enumerable.Range(2, rows.Count - 3)
            .All(i => Math.Abs(rows[i].Period - rows[i - 1].Period - usual) + slack < Math.Abs(step - usual));

    private static bool HasEmptyRowWithin(List<Observation> rows, long longest)
    {
        for (var (i, previous) = (1, 0); i < rows.Count; i++)
        {
            if (rows[i].IsMissing)
                continue;
            if (i > previous + 1 && rows[i].Period - rows[previous].Period <= longest)
                return true;
            previous = i;
        }

        return false;
    }
}

using System.Runtime.InteropServices;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Timelines;

/// <summary>Puts a column in time order, and at its own frequency: monthly rows dated 1987-01-01 become 1987-01.</summary>
internal static class Timeline
{
    public static void Arrange(ScannedColumn column)
    {
        var rows = column.Rows;
        if (column.Kind is null)
        {
            column.Notes.Add("There is no column of periods, so the rows are taken to run from oldest to newest.");
        }
        else if (column.MayBeShuffled && IsShuffled(rows))
        {
            rows.Sort((one, other) => (one.Period, one.Line).CompareTo((other.Period, other.Line)));
            column.Notes.Add("The rows are in no order, and were sorted by period.");
        }
        else if (RunsNewestFirst(rows))
        {
            rows.Reverse();
            column.Notes.Add("The rows run from newest to oldest, and were put in time order.");
        }

        TrimEnds(column);
        if (column.Kind is null)
            return;
        StrayRows.RemoveEmptyOnes(column);
        StrayRows.JudgeTheLast(column);
        if (column.Kind == PeriodKind.Day && CountsMonths(rows))
            Coarsen(column, PeriodKind.Month);
        if (column.Kind == PeriodKind.Month && UsualStep(rows) is (3 or 12) and var months)
            Coarsen(column, months == 3 ? PeriodKind.Quarter : PeriodKind.Integer);
        RequireOrder(column);
    }

    public static bool RunsNewestFirst(List<Observation> rows)
    {
        var falls = 0;
        for (var i = 1; i < rows.Count; i++)
            falls += rows[i].Period < rows[i - 1].Period ? 1 : 0;
        return 2 * falls >= rows.Count;
    }

    /// <summary>Leaves out the rows before the first value and after the last.</summary>
    public static void TrimEnds(ScannedColumn column)
    {
        var rows = column.Rows;
        column.RequireAValue();
        var (first, after) = (rows.FindIndex(row => !row.IsMissing), rows.FindLastIndex(row => !row.IsMissing) + 1);
        column.NoteLeftOut(first, $"at the start of {column.Quoted}");
        column.NoteLeftOut(rows.Count - after, $"at the end of {column.Quoted}");
        rows.RemoveRange(after, rows.Count - after);
        rows.RemoveRange(0, first);
    }

    /// <summary>The lower median of the forward steps.</summary>
    public static long UsualStep(List<Observation> rows)
    {
        var counts = new Dictionary<long, int>();
        for (var i = 1; i < rows.Count; i++)
        {
            if ((long)rows[i].Period - rows[i - 1].Period is > 0 and var step)
                CollectionsMarshal.GetValueRefOrAddDefault(counts, step, out _)++;
        }

        var (below, total) = (0, counts.Values.Sum());
        return total == 0 ? 1 : counts.OrderBy(step => step.Key).First(step => (below += step.Value) >= (total + 1) / 2).Key;
    }

    /// <summary>Whether days stand for months or longer periods, and do not come every four weeks.</summary>
    public static bool CountsMonths(List<Observation> rows) =>
        UsualStep(rows) >= 27
            && !(rows.Count > 3 && rows.Zip(rows.Skip(1)).All(pair => pair.Second.Period - pair.First.Period == 28));

    /// <summary>For an error about periods that are uneven, if they may have been misunderstood.</summary>
    public static string Advice(Period period) => period switch
    {
        { Kind: PeriodKind.Integer, Number: > 10_000 and < 70_000 } =>
            " If these are a spreadsheet's day numbers, format them as dates and save again.",
        { Kind: PeriodKind.Integer, Number: > 180_000 and < 220_000 } => " If these are weeks, write them as 2020-W52.",
        { Kind: PeriodKind.Day } or { Kind: PeriodKind.Integer, Number: > 100_000_000 } =>
            " If the rows are right, and oldest first, set 'time: none'.",
        _ => "",
    };

    private static bool IsShuffled(List<Observation> rows) =>
        rows.Zip(rows.Skip(1), (before, after) => after.Period.CompareTo(before.Period)).Where(sign => sign != 0)
            .Distinct().Count() > 1;

    private static void Coarsen(ScannedColumn column, PeriodKind kind)
    {
        var rows = column.Rows;
        for (var i = 1; i < rows.Count; i++)
        {
            var (before, period) = (column.PeriodOf(rows[i - 1]), column.PeriodOf(rows[i]));
            if (before.Number < period.Number && before.As(kind) == period.As(kind))
                throw Spacing.TooClose(column, i);
        }

        foreach (ref var row in CollectionsMarshal.AsSpan(rows))
            row = row with { Period = column.PeriodOf(row).As(kind).Number };
        column.Kind = kind;
    }

    private static string HowToOrder(Period before, Period period) =>
        (period.Kind, before.Number - period.Number) is (PeriodKind.Month, 11) or (PeriodKind.Quarter, 3)
            ? "If the years are fiscal, set 'time: none'. Otherwise sort the rows by time."
            : "Sort the rows by time.";

    private static void RequireOrder(ScannedColumn column)
    {
        var rows = column.Rows;
        for (var i = 1; i < rows.Count; i++)
        {
            if (rows[i].Period > rows[i - 1].Period)
                continue;
            var (before, period, line) = (column.PeriodOf(rows[i - 1]), column.PeriodOf(rows[i]), column.LineOf(rows[i - 1]));
            var problem = period == before
                ? $"the period {period} is also on {line}. A series has one row for each period."
                : $"{period} is out of order beside {before} on {line}. {HowToOrder(before, period)}";
            throw column.Table.Error(rows[i].Line, problem + Advice(period));
        }
    }
}

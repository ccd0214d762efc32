using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data;

/// <summary>Checks that periods run evenly in one direction, and names them at their own frequency.</summary>
internal static class Timeline
{
    // Weekends and holidays interrupt daily data for up to this many days.
    private const int LongestBreakInDays = 7;

    /// <summary>Reverses rows that run newest first; true if it did.</summary>
    public static bool PutOldestFirst(List<Observation> rows)
    {
        var falls = rows.Zip(rows.Skip(1)).Count(pair => pair.Second.Period.Number < pair.First.Period.Number);
        if (2 * falls < rows.Count)
            return false;
        rows.Reverse();
        return true;
    }

    /// <summary>A label for each row: monthly rows dated 1987-01-01 become 1987-01, and quarterly ones 1987Q1.</summary>
    public static string[] Labels(List<Observation> rows, CsvRows file)
    {
        var periods = rows.ConvertAll(row => row.Period);
        var usualStep = UsualStep(periods);
        if (periods[0].Kind == PeriodKind.Day && usualStep >= 27)
            (periods, usualStep) = Coarsen(periods, PeriodKind.Month);
        if (periods[0].Kind == PeriodKind.Month && usualStep is 3 or 12)
            (periods, usualStep) = Coarsen(periods, usualStep == 3 ? PeriodKind.Quarter : PeriodKind.Integer);

        var longestStep = periods[0].Kind != PeriodKind.Day ? usualStep : Math.Max(LongestBreakInDays, usualStep * 3 / 2);
        for (var i = 1; i < rows.Count; i++)
        {
            var step = (long)periods[i].Number - periods[i - 1].Number;
            var problem = step switch
            {
                0 => $"the period {periods[i]} is also on line {rows[i - 1].Line}. A series has one row for each period.",
                < 0 => $"{periods[i]} is out of order beside {periods[i - 1]} on line {rows[i - 1].Line}. Sort the rows by time.",
                _ when step > longestStep => $"there is a gap between {periods[i - 1]} and {periods[i]}. Fill it, or use 'from' or 'to' to keep one side.",
                _ when step < usualStep && periods[i].Kind != PeriodKind.Day => $"{periods[i - 1]} and {periods[i]} are closer together than the other rows.",
                _ => null,
            };
            if (problem is not null)
                throw file.Error(rows[i].Line, problem);
        }

        return [.. periods.Select(period => period.ToString())];
    }

    private static (List<Period> Periods, long UsualStep) Coarsen(List<Period> periods, PeriodKind kind)
    {
        var coarse = periods.ConvertAll(period => period.As(kind));
        return (coarse, UsualStep(coarse));
    }

    /// <summary>The lower median of the forward steps.</summary>
    private static long UsualStep(List<Period> periods)
    {
        long[] steps = [.. periods.Zip(periods.Skip(1), (a, b) => (long)b.Number - a.Number).Where(step => step > 0).Order()];
        return steps.Length == 0 ? 1 : steps[(steps.Length - 1) / 2];
    }
}

using System.Numerics;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Tables;

/// <summary>Counts a table's periods in steps, so that a lag is 1 whatever their frequency.</summary>
internal static class TimeSteps
{
    private const int ShortestMonth = 28;

    /// <summary>Each period's steps from the first, with a note unless a step is plainly one period.</summary>
    public static (Dictionary<int, int> Steps, string? Note) Of(IEnumerable<int> periods, PeriodKind kind)
    {
        int[] written = [.. periods.Distinct().Order()];
        var (counts, gaps) = (written, Gaps(written));

        // The last trading days of two months can be a little less than a month apart.
        var months = kind == PeriodKind.Day ? Array.ConvertAll(written, day => new Period(kind, day).As(PeriodKind.Month).Number) : [];
        if (kind == PeriodKind.Day && gaps.All(gap => gap >= ShortestMonth - 3) && gaps.Any(gap => gap != ShortestMonth)
            && !Gaps(months).Contains(0))
        {
            (counts, gaps, kind) = (months, Gaps(months), PeriodKind.Month);
        }

        var step = Math.Max(1, (long)gaps.Aggregate(BigInteger.Zero, (divisor, gap) => BigInteger.GreatestCommonDivisor(divisor, gap)));
        if (kind == PeriodKind.Day && step == 1 && gaps.Any(gap => gap > 1))
        {
            return (
                written.Index().ToDictionary(day => day.Item, day => day.Index),
                "A lag is the day before among those in the file, so days with no row, such as weekends, are skipped.");
        }

        var unit = kind switch { PeriodKind.Day => "days", PeriodKind.Month => "months", PeriodKind.Quarter => "quarters", _ => "periods" };
        return (
            written.Zip(counts).ToDictionary(pair => pair.First, pair => (int)(((long)pair.Second - counts[0]) / step)),
            step > 1 ? $"A lag is {step} {unit}, the step between the periods in the file." : null);
    }

    private static long[] Gaps(int[] sorted) => [.. sorted.Zip(sorted.Skip(1), (before, after) => (long)after - before)];
}

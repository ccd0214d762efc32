using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>Differences between two estimators' statistics, over the kept replications in which both gave a number.</summary>
/// <remarks>Both saw the same samples, so a difference is usually far more accurate than their own errors suggest.</remarks>
internal sealed class PairedDifferences(Tally exact, KeptRows rows)
{
    public const string TableName = "differences";

    private readonly double[] _numbers = rows.Numbers();

    /// <summary>A replication's part in a statistic; NaN if it lacks one.</summary>
    private delegate double Part(ReadOnlySpan<double> row);

    /// <param name="estimators">The baseline, and then those that are set against it.</param>
    public Table Describe(IReadOnlyList<string> estimators)
    {
        var table = new Table(TableName, "estimator", "baseline", "parameter", "statistic", "value", "mc_se", "replications");
        var byEstimator = exact.Quantities.ToLookup(tally => tally.Quantity.Estimator);
        var pairs =
            from estimator in estimators.Skip(1)
            from own in byEstimator[estimator]
            join baseline in byEstimator[estimators[0]] on own.Quantity.Parameter equals baseline.Quantity.Parameter
            from first in Parts(own)
            from second in Parts(baseline)
            where first.Statistic == second.Statistic
            select (own.Quantity, first.Statistic, Own: first.Of, Baseline: second.Of);
        foreach (var (quantity, statistic, own, baseline) in pairs)
        {
            var (value, error, count) = Difference(own, baseline, isRoot: statistic == "rmse");
            table.Add(quantity.Estimator, estimators[0], quantity.Parameter, statistic, value.OrMissing(), error.OrMissing(), count);
        }

        return table;
    }

    private static IEnumerable<(string Statistic, Part Of)> Parts(QuantityTally tally)
    {
        var (slots, (truth, tested, critical, size)) = (tally.Slots, tally.Yardstick);
        static double Indicator(bool holds, double unlessMissing) => double.IsNaN(unlessMissing) ? double.NaN : holds ? 1 : 0;
        double Excess(ReadOnlySpan<double> row, double value) => Math.Abs(row[slots.Estimate] - value) - (critical * row[slots.Error]);

        if (tally.AbsoluteErrors is not null)
        {
            yield return ("bias", row => row[slots.Estimate] - truth);
            yield return ("rmse", row => (row[slots.Estimate] - truth) * (row[slots.Estimate] - truth));
        }
        else if (tally.Estimates is not null)
        {
            yield return ("mean", row => row[slots.Estimate]);
        }

        if (tally.StandardErrors is not null)
            yield return ("mean_se", row => row[slots.Error]);

        // Whichever interval each has, so that a bootstrap's can be set against a Wald interval.
        if (tally.IntervalCovered is not null)
        {
            yield return ("coverage", row =>
                Indicator(row[slots.Interval] <= truth && truth <= row[slots.Interval + 1], row[slots.Interval]));
        }
        else if (tally.Quantity.Outputs.HasFlag(Outputs.PValueOfTruth))
            yield return ("coverage", row => Indicator(row[slots.PValue] > size, row[slots.PValue]));
        else if (tally.WaldCovered is not null)
            yield return ("coverage", row => Indicator(Excess(row, truth) <= 0, row[slots.Error]));

        if (slots.PValue >= 0)
            yield return ("rejection_rate", row => Indicator(row[slots.PValue] <= size, row[slots.PValue]));
        else if (tally.Rejected is not null)
            yield return ("rejection_rate", row => Indicator(Excess(row, tested) > 0, row[slots.Error]));
    }

    /// <summary>Of two means, or of their square roots, whose error is then by the delta method.</summary>
    private (double Value, double Error, int Count) Difference(Part own, Part baseline, bool isRoot)
    {
        var (width, pairs) = (rows.Layout.Width, new List<(double Own, double Baseline)>(rows.Count));
        for (var start = 0; start < _numbers.Length; start += width)
        {
            var row = _numbers.AsSpan(start, width);
            if ((own(row), baseline(row)) is (not double.NaN, not double.NaN) pair)
                pairs.Add(pair);
        }

        var (first, second) = (pairs.Sum(pair => pair.Own) / pairs.Count, pairs.Sum(pair => pair.Baseline) / pairs.Count);
        double Slope(double mean) => !isRoot ? 1 : mean > 0 ? 0.5 / Math.Sqrt(mean) : 0;
        var (firstSlope, secondSlope) = (Slope(first), Slope(second));
        var squares = pairs.Select(pair => (firstSlope * (pair.Own - first)) - (secondSlope * (pair.Baseline - second)))
            .Sum(deviation => deviation * deviation);
        var error = Math.Sqrt(squares / (pairs.Count - 1.0) / pairs.Count * exact.Overlap);
        var gap = isRoot ? Math.Sqrt(first) - Math.Sqrt(second) : pairs.Sum(pair => pair.Own - pair.Baseline) / pairs.Count;
        return (gap, error, pairs.Count);
    }
}

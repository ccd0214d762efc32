namespace ClusterEstimation.Jobs.Studies;

/// <summary>When a design may stop. It is judged only at fixed counts, so neither the cluster nor the cap on replications has a say.</summary>
internal static class Stopping
{
    private const int FirstLook = 200;

    private static readonly int[] Tenths = [10, 15, 20, 30, 50, 70];

    /// <summary>The first of 200, 300, 500, 700, 1,000, 1,500, 2,000, 3,000, … above this count.</summary>
    public static long NextLook(long count)
    {
        for (var scale = 10L; ; scale *= 10)
        {
            foreach (var tenths in Tenths)
            {
                if (tenths * scale > Math.Max(count, FirstLook - 1))
                    return tenths * scale;
            }
        }
    }

    public static bool IsLook(long count) => NextLook(count - 1) == count;

    public static bool Judges(StopRule rule, Quantity quantity) =>
        (rule.Parameter ?? quantity.Parameter) == quantity.Parameter && (rule.Estimator ?? quantity.Estimator) == quantity.Estimator && rule.Statistic switch
        {
            StopStatistic.RejectionRate => quantity.Outputs.HasFlag(Outputs.PValue) || quantity.Outputs.HasFlag(Outputs.EstimateAndError),
            StopStatistic.MeanSe or StopStatistic.Coverage => quantity.Outputs.HasFlag(Outputs.EstimateAndError),
            StopStatistic.IntervalCoverage => quantity.Outputs.HasFlag(Outputs.Interval) || quantity.Outputs.HasFlag(Outputs.PValueOfTruth),
            _ => quantity.Outputs.HasFlag(Outputs.Estimate),
        };

    /// <summary>A statistic that heavy tails make meaningless is never precise enough, nor is one from few independent samples.</summary>
    public static bool IsMet(StopRule rule, Tally tally)
    {
        if (tally.Count < FirstLook * (long)tally.Overlap)
            return false;
        var name = rule.Statistic == StopStatistic.Median ? Performance.QuantileName(0.5) : Settings.ChoiceType.Word(rule.Statistic).Replace('-', '_');
        var judged = tally.Quantities.Where(quantity => Judges(rule, quantity.Quantity))
            .SelectMany(quantity => new Performance(quantity, tally.Overlap).Measures([0.5]).Where(measure => measure.Name == name)).ToList();
        return judged.Count > 0 && judged.TrueForAll(measure => !measure.HeavyTails && measure.CautiousError <= rule.McSe);
    }
}

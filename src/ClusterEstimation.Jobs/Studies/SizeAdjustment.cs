namespace ClusterEstimation.Jobs.Studies;

/// <summary>A study's design with other parameters, under which the hypotheses of its tests hold.</summary>
/// <param name="Experiment">It has the study's quantities and random numbers.</param>
/// <param name="Tests">The parameters that are those tests.</param>
internal sealed record NullDesign(Experiment Experiment, IReadOnlySet<string> Tests);

/// <summary>
/// A test's power at the critical value that gives it the right size under the null design (Davidson and MacKinnon
/// 1998). Where p-values tie at that value, as a bootstrap's do, they reject in the share that makes the size exact.
/// </summary>
internal sealed class SizeAdjustment(KeptRows rows, KeptRows underNull)
{
    public const string Statistic = "size_adjusted_power";

    private readonly double[] _numbers = rows.Numbers();
    private readonly double[] _nullNumbers = underNull.Numbers();

    public Measure PowerOf(QuantityTally tally)
    {
        var (alternative, hypothesis) = (Evidence(tally, _numbers), Evidence(tally, _nullNumbers));
        double[] sorted = [.. hypothesis.Where(p => !double.IsNaN(p)).Order()];
        var (size, count) = (tally.Yardstick.Size, alternative.Count(p => !double.IsNaN(p)));
        if (count == 0 || size * sorted.Length < 1)
            return new Measure(Statistic, double.NaN, double.NaN, count);

        double Power(double share) => alternative.Where(p => !double.IsNaN(p)).Sum(RuleOfSize(sorted, share)) / count;
        var (power, rejects) = (Power(size), RuleOfSize(sorted, size));

        // The critical value is simulated too. Its error moves the power along the size-power curve.
        var reach = Math.Min(3 * Significance.ErrorOfShare(size, sorted.Length), Math.Min(size, 1 - size));
        var slope = (Power(size + reach) - Power(size - reach)) / (2 * reach);
        double Part(double p, double mean, int of) => double.IsNaN(p) ? 0 : (rejects(p) - mean) / of;
        var variance = alternative.Zip(
            hypothesis, (own, ofNull) => Part(own, power, count) - (slope * Part(ofNull, size, sorted.Length)))
            .Sum(part => part * part);

        // Under the null design itself the power is the size and has no error, but for rounding.
        return variance < 1e-24
            ? new Measure(Statistic, Math.Round(power, 12), 0, count)
            : new Measure(Statistic, power, Math.Sqrt(variance), count);
    }

    /// <summary>The chance of rejecting at each p-value, for the rule that rejects this share of the sorted ones.</summary>
    private static Func<double, double> RuleOfSize(double[] sorted, double share)
    {
        var critical = sorted[Math.Min((int)(share * sorted.Length), sorted.Length - 1)];
        var (below, tied) = (Array.IndexOf(sorted, critical), sorted.Count(critical));
        var ofTies = ((share * sorted.Length) - below) / tied;
        return p => p < critical ? 1 : p == critical ? ofTies : 0;
    }

    /// <summary>Each replication's p-value, or for a Wald test a number that falls as that would.</summary>
    private double[] Evidence(QuantityTally tally, double[] numbers)
    {
        var (slots, width) = (tally.Slots, rows.Layout.Width);
        double At(int start) => slots.PValue >= 0
            ? numbers[start + slots.PValue]
            : -Math.Abs(numbers[start + slots.Estimate] - tally.Yardstick.Tested) / numbers[start + slots.Error];
        return [.. Enumerable.Range(0, numbers.Length / width).Select(replication => At(replication * width))];
    }
}

using System.Globalization;
using ClusterEstimation.Numerics.Summaries;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>A statistic over so many replications, with its Monte Carlo standard error. Either is NaN where there are too few.</summary>
internal sealed record Measure(string Name, double Value, double Error, long Count, bool HeavyTails = false)
{
    /// <summary>The error for a stopping rule, which a rate of exactly 0 or 1 must not satisfy by chance.</summary>
    public double CautiousError { get; init; } = Error;
}

/// <summary>The performance measures of Morris, White and Crowther (2019), table 6, and quantiles.</summary>
/// <param name="tally">One quantity's replications.</param>
/// <param name="overlap"><see cref="Experiment.Overlap"/>: every error is computed as if there were this many times fewer of them.</param>
internal sealed class Performance(QuantityTally tally, int overlap)
{
    public static string QuantileName(double probability) => string.Create(CultureInfo.InvariantCulture, $"q{100 * (decimal)probability:0.###############}");

    /// <summary>
    /// The sample kurtosis of n draws stays near 3 for a normal law, grows more slowly than √n where the tail index is above 8/3,
    /// and is a sizeable share of n where there is no variance. Fourth powers that overflow are heavy too.
    /// </summary>
    public static bool HasHeavyTails(CentralMoments moments) =>
        moments.Count > 0 && (moments.Kurtosis > Math.Max(8, Math.Sqrt(moments.Count)) || double.IsNaN(moments.Fourth));

    public IEnumerable<Measure> Measures(IEnumerable<double> probabilities)
    {
        if (tally.Estimates is { } estimates)
        {
            var moments = estimates.Moments;
            var (mean, truth) = (Mean("mean", moments), tally.Yardstick.Truth);
            yield return mean;
            if (tally.AbsoluteErrors is not null)
                yield return mean with { Name = "bias", Value = mean.Value - truth };
            yield return StandardDeviation(moments);
            if (tally.AbsoluteErrors is not null)
                yield return RootMeanSquaredError(moments, truth);
            foreach (var probability in probabilities)
                yield return Quantile(QuantileName(probability), estimates, probability);
        }

        if (tally.AbsoluteErrors is { } errors)
            yield return Quantile("median_abs_error", errors, 0.5);
        if (tally.StandardErrors is { } reported)
            yield return Mean("mean_se", reported.Moments);
        if (tally.WaldCovered is { } wald)
            yield return Share("coverage", wald);
        if (tally.IntervalCovered is { } covered)
            yield return Share("interval_coverage", covered);
        if (tally.Widths is { } widths)
            yield return Quantile("median_interval_width", widths, 0.5);
        if (tally.Quantity.Outputs.HasFlag(Outputs.PValueOfTruth) && Share("interval_coverage", tally.Rejected!) is var missed)
            yield return missed with { Value = (double)(tally.Rejected!.Count - tally.Rejected.Hits) / tally.Rejected.Count };
        if (tally.Rejected is { } rejected)
            yield return Share("rejection_rate", rejected);
        if (tally.Unbounded is { } unbounded)
            yield return Share("unbounded_rate", unbounded);
        yield return Share("failure_rate", tally.Failed);
    }

    private double Independent(long count) => (double)count / overlap;

    private Measure Mean(string name, CentralMoments moments) =>
        new(name, moments.Mean, moments.StandardDeviation / Math.Sqrt(Independent(moments.Count)), moments.Count, HasHeavyTails(moments));

    /// <summary>Var s² = (μ₄ − σ⁴(n − 3)/(n − 1))/n. For normal estimates the error is the source's s/√(2(n − 1)), which otherwise is too small.</summary>
    private Measure StandardDeviation(CentralMoments moments)
    {
        var (n, sd) = (moments.Count, moments.StandardDeviation);
        var error = sd == 0 ? 0 : sd / 2 * Math.Sqrt((moments.Kurtosis - ((n - 3.0) / (n - 1))) / Independent(n));
        return new("sd", n > 1 ? sd : double.NaN, n > 1 ? error : double.NaN, n, HasHeavyTails(moments));
    }

    /// <summary>The error of the mean squared error, carried through the square root.</summary>
    private Measure RootMeanSquaredError(CentralMoments moments, double truth)
    {
        var (n, mean, unit, second, third, fourth) = moments;
        var bias = (mean - truth) / unit;
        var rmse = double.Hypot(bias, Math.Sqrt(second));
        var varianceOfSquares = Math.Max(0, fourth - (second * second) + (4 * bias * third) + (4 * bias * bias * second)) * n / (n - 1.0);
        var error = rmse == 0 && n > 1 ? 0 : Math.Sqrt(varianceOfSquares / Independent(n)) / (2 * rmse);
        return new("rmse", unit * rmse, n > 1 ? unit * error : double.NaN, n, HasHeavyTails(moments));
    }

    private Measure Quantile(string name, Distribution values, double p) =>
        new(name, values.Quantile(p), Significance.ErrorOfQuantile(values.Quantile, p, Independent(values.Count)), values.Count);

    private Measure Share(string name, Rate rate)
    {
        double Error(double share) => Significance.ErrorOfShare(share, Independent(rate.Count));
        var share = (double)rate.Hits / rate.Count;
        return new(name, share, Error(share), rate.Count) { CautiousError = Error((rate.Hits + 2.0) / (rate.Count + 4)) };
    }
}

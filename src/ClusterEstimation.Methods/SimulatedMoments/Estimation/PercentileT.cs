using ClusterEstimation.Jobs;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>A percentile-t interval, with the simulation error of each end; NaN with too few draws.</summary>
internal readonly record struct PercentileT(double Lower, double Upper, double LowerError, double UpperError)
{
    /// <summary>With equal tails.</summary>
    /// <remarks>The quantile is at (B + 1) p, so that its level is right with few draws.</remarks>
    public static PercentileT Of(double estimate, double error, double[] ratios, double level)
    {
        var tail = (1 - level) / 2;
        if ((ratios.Length + 1) * tail < 1 - 1e-9)
            return new(double.NaN, double.NaN, double.NaN, double.NaN);

        double Quantile(double share) => ArrayStatistics.QuantileCustomInplace(ratios, share, QuantileDefinition.R6);
        double Noise(double share) => error * Significance.ErrorOfQuantile(Quantile, share, ratios.Length);
        return new(
            estimate - (error * Quantile(1 - tail)), estimate - (error * Quantile(tail)), Noise(1 - tail), Noise(tail));
    }

    /// <summary>From the quantile of |t|: Hall (1988).</summary>
    public static PercentileT Symmetric(double estimate, double error, double[] ratios, double level)
    {
        if ((ratios.Length + 1) * (1 - level) < 1 - 1e-9)
            return new(double.NaN, double.NaN, double.NaN, double.NaN);

        var sizes = Array.ConvertAll(ratios, Math.Abs);
        double Quantile(double share) => ArrayStatistics.QuantileCustomInplace(sizes, share, QuantileDefinition.R6);
        var (reach, noise) = (error * Quantile(level), error * Significance.ErrorOfQuantile(Quantile, level, sizes.Length));
        return new(estimate - reach, estimate + reach, noise, noise);
    }

    /// <summary>An end beyond a bound is that bound, whatever the seed.</summary>
    public PercentileT Within(double least, double most)
    {
        var (lower, upper) = (Math.Clamp(Lower, least, most), Math.Clamp(Upper, least, most));
        return new(lower, upper, lower.Equals(Lower) ? LowerError : 0, upper.Equals(Upper) ? UpperError : 0);
    }
}

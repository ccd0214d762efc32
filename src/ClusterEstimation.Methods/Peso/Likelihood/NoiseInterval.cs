using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Peso.Estimation;

namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>The χ² interval for σ_ε. Wald's is too low in short samples, where the fit soaks up some noise.</summary>
internal static class NoiseInterval
{
    /// <param name="residuals">Those of y.</param>
    /// <param name="fitted">How many parameters y alone determines.</param>
    /// <param name="level">The confidence level.</param>
    public static Interval Of(double[] residuals, int fitted, double level)
    {
        var freedom = residuals.Length - fitted;
        var variance = residuals.Sum(e => e * e) / freedom;

        // A sample variance varies as the kurtosis less 1, so heavy tails count as fewer observations.
        var effective = Math.Max(1, (int)Math.Round(2 * freedom / Math.Max(2, ResidualChecks.Kurtosis(residuals) - 1)));
        double End(double probability) => Math.Sqrt(variance * effective / ChiSquared.Above(probability, effective));
        var tail = Significance.Size(level) / 2;
        return new(End(tail), End(1 - tail));
    }
}

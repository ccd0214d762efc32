using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Simulation;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Samples from the fitted model, each fitted with new shocks by one search from the estimate.</summary>
/// <remarks>
/// A row is the estimates, their t-ratios about the fitted values, and J. A draw that ends on a bound counts, since the estimator does that too.
/// </remarks>
internal sealed class ParametricBootstrap(FitDesign design, Estimate estimate, Inference inference, ReplicationResults draws)
{
    public ReplicationResults Draws => draws;

    /// <summary>The share of draws, and the sample itself, whose J is at least the sample's.</summary>
    public double PValue => Finite(2 * estimate.Point.Length) is { Length: > 0 } all && double.IsFinite(inference.J)
        ? (1.0 + all.Count(j => j >= inference.J)) / (1 + all.Length)
        : double.NaN;

    /// <param name="design">The fit.</param>
    /// <param name="estimate">The model to draw from.</param>
    /// <param name="inference">The sample's errors and test.</param>
    /// <param name="shocks">Those of the fit itself, whose seed and replication the draws take.</param>
    /// <param name="createTools">Gives a kernel what <see cref="Tools"/> makes.</param>
    public static Plan<ParametricBootstrap> Run(
        FitDesign design, Estimate estimate, Inference inference, RandomStream shocks, Func<(Sampler, SampleFit)> createTools) =>
        Plan.Replications("bootstrap", design.Options.Draws, (2 * estimate.Point.Length) + 1, blockSize: 1, () =>
        {
            var ((sampler, fitter), values) = (createTools(), design.Model.Hoisted(estimate.Point));
            return (draw, row, cancellation) =>
            {
                // The low bits number a simulation's paths.
                var own = shocks with { Draw = (draw + 1) << 32 };
                if (sampler.Draw(values, own with { Purpose = RandomPurpose.Bootstrap }, cancellation) is not { } sample)
                    return SampleFit.NoSample;
                var (fit, cause) = fitter.Run(sample, own, estimate.Point, cancellation);
                if (fit is not var (refit, errors) || errors.Identification.Inverse is null)
                    return fit is null ? cause : "not identified";
                double[] numbers = [.. refit.Point, .. refit.Point.Select((value, i) => (value - estimate.Point[i]) / errors.Errors[i]), errors.J];
                numbers.CopyTo(row);
                return null;
            };
        }).Select(draws => new ParametricBootstrap(design, estimate, inference, draws));

    public static (Sampler, SampleFit) Tools(FitDesign design) => (
        Sampler.For(design.Model, design.Burn, design.SampleSize), new SampleFit(design with { Options = design.Options with { Points = 0, Grid = null } }));

    public double Error(int parameter) => draws.StandardDeviation(parameter);

    /// <summary>The equal-tailed percentile-t interval, within the bounds. The quantile is at (B + 1) p, so that its level is right with few draws.</summary>
    public (double Lower, double Upper) Interval(int parameter)
    {
        var (ratios, tail, bounds) = (Finite(estimate.Point.Length + parameter), (1 - design.Options.Level) / 2, design.Model.Parameters[parameter]);
        double End(double share) => Math.Clamp(
            estimate.Point[parameter] - (inference.Errors[parameter] * ArrayStatistics.QuantileCustomInplace(ratios, share, QuantileDefinition.R6)), bounds.Min,
                bounds.Max);
        return (ratios.Length + 1) * tail >= 1 - 1e-9 ? (End(1 - tail), End(tail)) : (double.NaN, double.NaN);
    }

    private double[] Finite(int output) => [.. Enumerable.Range(0, design.Options.Draws).Select(draw => draws.Row(draw)[output]).Where(double.IsFinite)];
}

using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>What one thread needs to draw bootstrap samples and fit them.</summary>
internal sealed class BootstrapTools(FitDesign design)
{
    public OnePath Path { get; } = OnePath.For(design.Process, design.Burn, design.SampleSize);

    public SampleFit Fitter { get; } = new(design with { Options = design.Options with { Points = 0, Grid = null } });
}

/// <summary>Samples from the fitted model, each fitted with new shocks by one search from the estimate.</summary>
/// <remarks>A draw that ends on a bound counts, since the estimator does that too.</remarks>
internal sealed class ParametricBootstrap(FitDesign design, Estimate estimate, Inference inference, ReplicationResults draws)
{
    private readonly Row _row = new(estimate.Point.Length);

    public ReplicationResults Draws => draws;

    /// <summary>The share of draws, and the sample itself, whose J is at least the sample's.</summary>
    public double PValue => Finite(_row.J) is { Length: > 0 } all && double.IsFinite(inference.J)
        ? (1.0 + all.Count(j => j >= inference.J)) / (1 + all.Length)
        : double.NaN;

    /// <param name="design">The fit.</param>
    /// <param name="estimate">The model to draw from.</param>
    /// <param name="inference">The sample's errors and test.</param>
    /// <param name="shocks">Those of the fit itself, whose seed and replication the draws take.</param>
    /// <param name="createTools">Gives a kernel its tools.</param>
    public static Plan<ParametricBootstrap> Run(
        FitDesign design, Estimate estimate, Inference inference, RandomStream shocks, Func<BootstrapTools> createTools)
    {
        var row = new Row(estimate.Point.Length);
        ReplicationKernel CreateKernel()
        {
            var tools = createTools();
            var values = design.Process.Hoisted(estimate.Point);
            return (draw, outputs, cancellation) =>
            {
                // The low bits number a simulation's paths.
                var own = shocks with { Draw = (draw + 1) << 32 };
                if (tools.Path.Draw(values, own with { Purpose = RandomPurpose.Bootstrap }, cancellation) is not { } sample)
                    return ProcessSampler.Explodes;
                var (fit, cause) = tools.Fitter.Run(sample, own, estimate.Point, cancellation);
                if (fit is not var (refit, errors))
                    return cause;
                if (errors.Identification.Inverse is null)
                    return SampleFit.NotIdentified;

                foreach (var (i, value) in refit.Point.Index())
                {
                    outputs[Row.Estimate(i)] = value;
                    outputs[row.Ratio(i)] = (value - estimate.Point[i]) / errors.Errors[i];
                }

                outputs[row.J] = errors.J;
                return null;
            };
        }

        return Plan.Replications("bootstrap", design.Options.Draws, row.Width, blockSize: 1, CreateKernel)
            .Select(draws => new ParametricBootstrap(design, estimate, inference, draws));
    }

    public double Error(int parameter) => draws.StandardDeviation(Row.Estimate(parameter));

    /// <summary>The equal-tailed percentile-t interval, within the bounds.</summary>
    /// <remarks>The quantile is at (B + 1) p, so that its level is right with few draws.</remarks>
    public (double Lower, double Upper) Interval(int parameter)
    {
        var ratios = Finite(_row.Ratio(parameter));
        var tail = (1 - design.Options.Level) / 2;
        if ((ratios.Length + 1) * tail < 1 - 1e-9)
            return (double.NaN, double.NaN);

        var bounds = design.Parameters[parameter];
        double End(double share)
        {
            var quantile = ArrayStatistics.QuantileCustomInplace(ratios, share, QuantileDefinition.R6);
            return Math.Clamp(estimate.Point[parameter] - (inference.Errors[parameter] * quantile), bounds.Min, bounds.Max);
        }

        return (End(1 - tail), End(tail));
    }

    private double[] Finite(int output) =>
        [.. Enumerable.Range(0, design.Options.Draws).Select(draw => draws.Row(draw)[output]).Where(double.IsFinite)];

    /// <summary>Where a draw's numbers stand: the estimates, their t-ratios about the fitted values, and J.</summary>
    private sealed record Row(int Parameters)
    {
        public int J => 2 * Parameters;

        public int Width => J + 1;

        public static int Estimate(int parameter) => parameter;

        public int Ratio(int parameter) => Parameters + parameter;
    }
}

using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Intervals and a p-value for J, from the fits of a <see cref="BootstrapSampler"/>.</summary>
/// <remarks>A draw that ends on a bound counts, since the estimator does that too.</remarks>
internal sealed class SmeBootstrap(FitDesign design, Estimate estimate, Inference inference, ReplicationResults draws)
{
    private readonly Row _row = new(estimate.Point.Length);

    public ReplicationResults Draws => draws;

    /// <summary>That of the draws' own simulations.</summary>
    public double Tau => design.Tau;

    /// <summary>The share of draws, and the sample itself, whose J is at least the sample's.</summary>
    public double PValue => Finite(_row.J) is { Length: > 0 } all && double.IsFinite(inference.J)
        ? (1.0 + all.Count(j => j >= inference.J)) / (1 + all.Length)
        : double.NaN;

    /// <param name="design">How each draw is fitted.</param>
    /// <param name="estimate">The sample's fit.</param>
    /// <param name="inference">Its errors and test.</param>
    /// <param name="loaded">Gives a kernel its sampler.</param>
    public static Plan<SmeBootstrap> Run(
        FitDesign design, Estimate estimate, Inference inference, Func<BootstrapSampler> loaded)
    {
        var row = new Row(estimate.Point.Length);
        ReplicationKernel CreateKernel()
        {
            var sampler = loaded();
            return (draw, outputs, cancellation) =>
            {
                var (fit, cause) = sampler.Fit(draw, cancellation);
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
            .Select(draws => new SmeBootstrap(design, estimate, inference, draws));
    }

    public double Error(int parameter) => draws.StandardDeviation(Row.Estimate(parameter));

    /// <remarks>
    /// Statistics often flatten towards a bound, where errors soar and t-ratios have no upper tail. Equal tails would
    /// then cut the interval short: for an AR(1) after the HP filter they cover 75%.
    /// </remarks>
    public PercentileT Interval(int parameter)
    {
        var (value, error, ratios) = (estimate.Point[parameter], inference.Errors[parameter], Finite(_row.Ratio(parameter)));
        var interval = design.Targets is null
            ? PercentileT.Of(value, error, ratios, design.Options.Level)
            : PercentileT.Symmetric(value, error, ratios, design.Options.Level);
        return interval.Within(design.Parameters[parameter].Min, design.Parameters[parameter].Max);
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

using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>
/// Compares each <c>mean(…)</c> in the simulated moments, which keeps the data's value, with the model's own.
/// </summary>
internal static class MeanChecks
{
    private const double MostErrors = 3;

    public static Plan<ResultWarning[]> Of(FitDesign design, Func<IGaps> loaded, double[] point, RandomStream shocks)
    {
        var (conditions, graph) = (design.Conditions, design.Process.Graph);
        bool Uses(int moment, int mean) => design.Moments[moment] is { IsAnalytic: false } own
            && graph.Leaves(Op.Mean, conditions.Expanded([own.Model])).Any(leaf => leaf.A == mean);
        bool CanSimulate(int term) => graph.Varies(term)
            && design.Process.VariablesIn(conditions.Expanded([term])).All(variable => design.Process.Variables[variable].Equation is not null);
        int[] means =
        [
            .. Enumerable.Range(0, conditions.Means.Count)
                .Where(mean => conditions.MomentNames(j => Uses(j, mean)) != "" && CanSimulate(conditions.Means[mean])),
        ];
        if (means.Length == 0)
            return Plan.Done<ResultWarning[]>([]);

        double[] Measure(CancellationToken cancellation)
        {
            var gaps = loaded();
            return [.. means.SelectMany(mean => gaps is TargetGaps targets
                ? Compare(design, targets, mean, point, shocks, cancellation)
                : Compare(design, (MomentGaps)gaps, mean, point, shocks, cancellation))];
        }

        return Plan.Once("means", Measure).Select(numbers =>
            (from found in means.Zip(numbers.Chunk(3))
             let inData = found.Second[0]
             let inModel = found.Second[1]
             where Math.Abs(inModel - inData) > MostErrors * found.Second[2]
             select Warning(conditions.MomentNames(j => Uses(j, found.First)), inData, inModel)).ToArray());
    }

    /// <returns>The mean in the data and in the model, and the standard error of their difference.</returns>
    private static double[] Compare(
        FitDesign design, MomentGaps gaps, int mean, double[] point, RandomStream shocks, CancellationToken cancellation)
    {
        var (conditions, values) = (design.Conditions, gaps.Hoisted(point));
        var term = conditions.Means[mean];
        var alone = conditions.WithMoments([new Moment("", term, term, IsAnalytic: false)]);
        var extraLags = Math.Max(0, alone.Window.Depth - conditions.Window.Depth);
        var paths = design.Paths with { Length = design.Paths.Length + extraLags };
        var simulator = MomentSimulator.For(alone, paths, isReused: false);
        simulator.Use(shocks);
        var rows = (double)paths.Count * (paths.Length - alone.Window.Depth);
        var inModel = simulator.Sums(values, cancellation)?.Sum(path => path[0]) / rows ?? double.NaN;

        var (deviations, _) = gaps.Data.Deviations(mean, values);
        var lag = LongRunCovariance.DefaultLag(deviations.Length);
        var variance = LongRunCovariance.Of([deviations], width: 1, lag, prewhiten: true).Covariance[0, 0];
        return [gaps.Data.Means[mean], inModel, Math.Sqrt(variance * (1 + design.Tau) / deviations.Length)];
    }

    /// <summary>The same, with the error from the spread of the mean over samples like the data.</summary>
    private static double[] Compare(
        FitDesign design, TargetGaps gaps, int mean, double[] point, RandomStream shocks, CancellationToken cancellation)
    {
        const int Copies = 32;
        var simulated = design.Simulating(design.Targets!.Means[mean], reused: 0);
        simulated.Use(shocks, gaps.Data!.Columns);
        var each = simulated.Each(gaps.Hoisted(point), Copies, cancellation);
        return [gaps.Data.Means[mean], each.Average(), Math.Sqrt(TargetCovariance.Across(each, width: 1)[0, 0] * (1 + (1.0 / Copies)))];
    }

    private static ResultWarning Warning(string moments, double inData, double inModel) => new(
        "mean-differs",
        $"The estimates can be far off, because these moments use a mean(…) that is {inData:G4} in the data, but "
        + $"{inModel:G4} in the fitted model: {moments}. The simulation keeps the data's value, so they do not measure "
        + "the same thing on both sides. Add what is inside mean(…) as a moment, "
        + "with a free parameter that can match it.");
}

using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Language;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>What can be checked of a model at some parameters, with no data.</summary>
internal sealed record ModelChecks(Stability Stability, SolverCheck Solver)
{
    public static Plan<ModelChecks> Of(Model model, double[] point, long seed, bool isThorough) => Plan.Once("stability", cancellation =>
    {
        var hoisted = model.Hoisted(point);
        var degrees = model.Degrees.Select(id => hoisted[id]).DefaultIfEmpty(double.PositiveInfinity).Min();
        var stability = StabilityProbe.Measure(model, hoisted, seed, isThorough, cancellation);
        return [.. SolverCheck.Measure(model, hoisted, seed, cancellation), degrees, .. stability];
    }).Select(numbers =>
    {
        var split = model.Solver is null ? 0 : 2;
        return new ModelChecks(new(model, numbers[(split + 1)..]) { FewestDegrees = numbers[split] }, new(numbers[..split]));
    });
}

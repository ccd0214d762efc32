using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Diagnostics;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>What can be checked of a model at some parameters, with no data.</summary>
/// <param name="Solver">Null where the model has none.</param>
/// <param name="Stability">Whether its simulations settle down.</param>
internal sealed record ModelChecks(SolverAccuracy? Solver, StabilityReport Stability)
{
    private const double LargestEulerError = 1e-4;
    private const double LargestShareOutside = 0.002;

    /// <summary>Far above the draws that number a fit's paths.</summary>
    private const long OwnDraw = 1 << 30;

    public IEnumerable<KeyValuePair<string, Datum>> SolverValues => Solver is null
        ? []
        : [new("euler_error", Solver.EulerError.OrMissing()), new("outside_box", Solver.ShareOutside.OrMissing())];

    /// <remarks>Without probes, the caller judges the start by other means. A process with a layout is never probed.</remarks>
    public static Plan<ModelChecks> Of(MomentConditions conditions, double[] point, long seed, bool isThorough, bool probes = true) =>
        Plan.Once("stability", cancellation => Measure(conditions, point, seed, isThorough, probes, cancellation).Pack())
            .Select(numbers => Unpack(numbers, conditions));

    public IEnumerable<ResultWarning> SolverWarnings()
    {
        if (Solver is not var (error, outside))
            yield break;
        if (double.IsNaN(error))
        {
            yield return new(
                "solver-inaccurate",
                "A long path under the solver's policy exploded, so the model's solution cannot be trusted.");
        }
        else if (error > LargestEulerError)
        {
            yield return new(
                "solver-inaccurate",
                $"The model's solution is inaccurate: its Euler equation error reaches {error:G2}.");
        }

        if (outside > LargestShareOutside)
        {
            yield return new(
                "outside-solver-box",
                "The model's solution is unreliable outside the range on which it was computed, and a simulated path "
                + $"spends {outside:P1} of its time there.");
        }
    }

    private static ModelChecks Measure(
        MomentConditions conditions, double[] point, long seed, bool isThorough, bool probes, CancellationToken cancellation)
    {
        var process = conditions.Process;
        var hoisted = process.Hoisted(point);
        var shocks = JobSeed.Stream(seed, RandomPurpose.Shocks, draw: OwnDraw);
        var probe = new StabilityProbe(process)
        {
            Variables = [.. Enumerable.Range(0, process.ObservedCount), .. conditions.SimulatedVariables],
            Powers = StabilityReport.Powers(conditions),
            MayJump = conditions.HasJumps,
            IsThorough = isThorough,
        };
        var fewestDegrees = process.Degrees.Select(id => hoisted[id]).DefaultIfEmpty(double.PositiveInfinity).Min();
        var measured = probes && !process.NeedsLayout ? probe.Measure(hoisted, shocks, cancellation) : new Stability();
        var accuracy = SolverAccuracy.Measure(process, hoisted, shocks, cancellation);
        return new ModelChecks(accuracy, new StabilityReport(conditions, measured, fewestDegrees));
    }

    private static ModelChecks Unpack(double[] numbers, MomentConditions conditions)
    {
        var reader = new NumberReader(numbers);
        var solver = conditions.Process.Solver is null ? null : new SolverAccuracy(reader.Number(), reader.Number());
        return new ModelChecks(solver, StabilityReport.Unpack(ref reader, conditions));
    }

    private double[] Pack() =>
        Solver is null ? Stability.Pack() : [Solver.EulerError, Solver.ShareOutside, .. Stability.Pack()];
}

using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Models.Diagnostics;

/// <summary>
/// How good a solver's policy is along a long path of the process. Both are NaN if that path explodes.
/// </summary>
/// <param name="EulerError">The largest at some of the path's states.</param>
/// <param name="ShareOutside">The share of all its states that lie beyond those for which the policy was found.</param>
internal sealed record SolverAccuracy(double EulerError, double ShareOutside)
{
    private const int Periods = 20_000;
    private const int EulerPoints = 200;

    /// <summary>Null where the process has no solver.</summary>
    public static SolverAccuracy? Measure(
        Process process, double[] hoisted, RandomStream shocks, CancellationToken cancellation)
    {
        if (process.Solver is not { Solver: var solver } use)
            return null;
        var path = OnePath.For(process, process.Burn, Periods, [.. use.StateVariables]);
        if (path.Draw(hoisted, shocks, cancellation) is not { } columns)
            return new(double.NaN, double.NaN);

        List<double[]> states =
        [
            .. from call in columns.Chunk(solver.States)
               from period in Enumerable.Range(0, Periods)
               select Array.ConvertAll(call, column => column[period]),
        ];
        var solution = use.Solve(hoisted);
        var inputs = use.InputValues(hoisted);
        var errors = states.Where((_, i) => i % (Periods / EulerPoints) == 0)
            .Select(state => solver.EulerError(inputs, solution, state));
        var outside = states.Count(state => solver.IsOutside(solution, state));
        return new(errors.Aggregate(Math.Max), (double)outside / states.Count);
    }
}

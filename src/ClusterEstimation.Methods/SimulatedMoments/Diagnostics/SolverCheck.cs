using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Brock;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Methods.SimulatedMoments.Simulation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>How good a solver's policy is along a long path of the model. It has no numbers where there is no solver.</summary>
internal sealed class SolverCheck(double[] numbers)
{
    private const int Periods = 20_000;
    private const int EulerPoints = 200;

    public IEnumerable<KeyValuePair<string, Datum>> Values =>
        numbers.Length == 0 ? [] : [new("euler_error", numbers[0].OrMissing()), new("outside_box", numbers[1].OrMissing())];

    public IEnumerable<ResultWarning> Warnings
    {
        get
        {
            if (numbers is [var error, _] && !(error <= 1e-4))
                yield return new(
                    "solver-inaccurate",
                    double.IsNaN(error) ? "A long path under the solver's policy exploded." : $"The solver's Euler error reaches {error:G2}.");
            if (numbers is [_, > 0.002 and var share])
                yield return new(
                    "outside-solver-box", $"A path spends {share:P1} of its time outside the box on which the policy was fitted, where it is unreliable.");
        }
    }

    /// <summary>The largest Euler error at some of the path's states, and the share of them all that lie outside the box.</summary>
    public static double[] Measure(Model model, double[] hoisted, long seed, CancellationToken cancellation)
    {
        if (model.Solver is not { } use)
            return [];
        var stream = new RandomStream(seed, RandomPurpose.Shocks, Draw: 1 << 30);
        if (Sampler.For(model, model.Burn, Periods, [.. use.Arguments]).Draw(hoisted, stream, cancellation) is not { } columns)
            return [double.NaN, double.NaN];

        var (solution, inputs) = (use.Solve(hoisted), use.InputValues(hoisted));
        List<double[]> states = [.. from call in columns.Chunk(use.Solver.States) from t in Enumerable.Range(0, Periods)
            select Array.ConvertAll(call, x => x[t])];
        return
        [
            states.Where((_, i) => i % (Periods / EulerPoints) == 0).Select(state => use.Solver.EulerError(inputs, solution, state)).Aggregate(Math.Max),
            (double)states.Count(state => PolicyLayout.Scale(solution, state).Any(x => Math.Abs(x) > 1)) / states.Count,
        ];
    }
}

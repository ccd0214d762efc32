using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>Steps a model from near and far starts, for the numbers of a <see cref="Stability"/>.</summary>
internal static class StabilityProbe
{
    /// <summary>Above this many states, or this much work in a step, only the exponent is measured.</summary>
    private const int MostStates = 12;
    private const int MostCost = 500;

    /// <summary>A tendency that starts only very far out, as in the CKLS model with γ just above 1, shows at the last.</summary>
    public static readonly double[] Radii = [10, 100, 1000, 1e30];

    private static readonly int[] Horizons = [1, 4, 16, 64, 256];

    /// <summary>The exponent, the two slopes, and then the growth for each of <see cref="Powers"/> and <see cref="Radii"/>.</summary>
    /// <param name="model">The equations.</param>
    /// <param name="hoisted">The parameters, from <see cref="Model.Hoist"/>.</param>
    /// <param name="seed">The job's.</param>
    /// <param name="isThorough">False to measure only the exponent, and more roughly.</param>
    /// <param name="cancellation">Stops it.</param>
    public static double[] Measure(Model model, double[] hoisted, long seed, bool isThorough, CancellationToken cancellation)
    {
        var (transition, stream) = (new Transition(model, hoisted), new RandomStream(seed, RandomPurpose.Shocks, Draw: 1 << 30));
        if (transition.Size == 0)
            return [double.NaN, double.NaN, double.NaN];
        var space = new StateSpace(transition, stream);
        var steps = Math.Clamp((isThorough ? 10_000_000 : 100_000) / (transition.Cost + model.Shocks.Count), 2000, 200_000);
        var shocks = transition.Shocks(steps, stream with { Replication = 1 });

        // A small gap vanishes at once in a state that jumps, however long its regimes last.
        var exponent = model.Substeps * Math.Max(space.Exponent(shocks, cancellation), model.HasJumps ? space.Persistence(shocks) : double.NegativeInfinity);

        // A solver's polynomials mean nothing outside their box.
        if (!isThorough || model.Solver is not null || space.Size > MostStates || transition.Cost > MostCost)
            return [exponent, double.NaN, double.NaN];
        var draws = transition.BalancedShocks(256, stream with { Replication = 2 });
        var (unitCircle, meanSquare) = Slopes(space, space.Size == 1 ? draws : transition.BalancedShocks(16, stream with { Replication = 3 }), cancellation);
        var growths = from power in Powers(model) from radius in Radii select Growth(space, draws, power, radius, cancellation);
        return [exponent, unitCircle, meanSquare, .. growths];
    }

    public static int[] Powers(Model model) => MomentPower(model) is var high and > 2 ? [2, high] : [2];

    /// <summary>Twice the moments' degree in the variables: the order of moment that their variance needs.</summary>
    public static int MomentPower(Model model)
    {
        var degrees = new Dictionary<int, double>();
        foreach (var id in model.Graph.Reach(model.SimulatedTerms))
        {
            var term = model.Graph[id];
            double[] parts = [.. term.Operands.Select(operand => degrees[operand]), 0];
            degrees[id] = term.Op switch
            {
                Op.Variable => 1,
                Op.Multiply => parts[0] + parts[1],
                Op.Sqrt => parts[0] / 2,
                Op.Power => parts[0] * (model.Graph.NumberAt(term.B) ?? 1),
                Op.Log or Op.Less or Op.LessOrEqual or Op.Equal => 0,
                _ => parts.Max(),
            };
        }

        return (int)Math.Clamp(Math.Ceiling(2 * model.SimulatedTerms.Select(id => degrees[id]).DefaultIfEmpty().Max()), 2, 16);
    }

    /// <summary>
    /// Lemma 1: (E|H(y)|^q)^(1/q)/|y| in the worst direction. A stable state of several numbers can grow for a while, so it gets up to 256 steps.
    /// </summary>
    private static double Growth(StateSpace space, double[][] draws, int power, double radius, CancellationToken cancellation)
    {
        // Where one state feeds another as a square, as in GARCH, no number of steps would undo the farthest start.
        var (size, worst) = (space.Size, double.NaN);
        if (size > 1 && radius > 1000)
            return worst;
        var axes = Enumerable.Range(0, size).Select(axis => Enumerable.Range(0, size).Select(i => i == axis ? 1.0 : 0).ToArray())
            .Concat(size > 1 ? [[.. Enumerable.Repeat(1 / Math.Sqrt(size), size)]] : []);
        double[][] starts = [.. from axis in axes from sign in new[] { 1, -1 } select space.At([.. axis.Select(x => sign * radius * x)])];
        foreach (var horizon in size == 1 ? Horizons[..1] : Horizons)
        {
            double From(double[] start)
            {
                cancellation.ThrowIfCancellationRequested();
                var stride = Math.Min(horizon, 8);
                var mean = Enumerable.Range(0, draws.Length / stride).Average(k =>
                {
                    double[] state = [.. start];
                    for (var step = 0; step < horizon; step++)
                        space.Transition.Step(state, draws[((k * stride) + (step * 37)) % draws.Length]);
                    return space.Distance(state) is var distance && distance == 0 ? 0 : PortableMath.Pow(distance / radius, power);
                });
                return mean == 0 ? 0 : PortableMath.Pow(mean, 1.0 / (power * horizon));
            }

            // A direction in which the equations do not exist, or in which the farthest radius merely overflows, says nothing.
            worst = starts.Select(From).Where(growth => radius > 1000 ? double.IsFinite(growth) : !double.IsNaN(growth)).DefaultIfEmpty(double.NaN).Max();
            if (!(worst >= 1))
                break;
        }

        return worst;
    }

    /// <summary>Over ten standard deviations along each axis, on a grid that closes in on the steepest place, since that is often a kink.</summary>
    private static (double UnitCircle, double MeanSquare) Slopes(StateSpace space, double[][] draws, CancellationToken cancellation)
    {
        var (steepest, meanSquare) = (new double[draws.Length], 0.0);
        for (var axis = 0; axis < space.Size; axis++)
        {
            for (var (centre, spacing, reach, best) = (0.0, 0.2, 50, 0.0); spacing > 1e-6; spacing /= 5, reach = 5)
            {
                foreach (var x in Enumerable.Range(-reach, (2 * reach) + 1).Select(k => centre + (k * spacing)).ToList())
                {
                    cancellation.ThrowIfCancellationRequested();
                    var state = space.At([.. Enumerable.Range(0, space.Size).Select(i => i == axis ? x : 0)]);
                    var slopes = Array.ConvertAll(draws, shocks => space.SquaredSlope(state, shocks));
                    if (!double.IsFinite(slopes.Sum()))
                        continue;
                    steepest = [.. steepest.Zip(slopes, Math.Max)];
                    if (slopes.Sum() / slopes.Length is var mean && mean > best)
                        (best, centre, meanSquare) = (mean, x, Math.Max(meanSquare, mean));
                }
            }
        }

        return (steepest.Sum() / steepest.Length, meanSquare);
    }
}

using ClusterEstimation.Models.Processes;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Models.Diagnostics;

/// <summary>Steps a process from near and far starts, to measure its <see cref="Stability"/>.</summary>
internal sealed record StabilityProbe(Process Process)
{
    /// <summary>Above this many states, or this much work in a step, only the exponent is measured.</summary>
    private const int MostStates = 12;
    private const int MostCost = 500;

    private const double FarthestPlainRadius = 1000;

    private static readonly int[] Horizons = [1, 4, 16, 64, 256];

    /// <summary>
    /// A tendency that starts very far out, as in the CKLS model with γ just above 1, shows at the last.
    /// </summary>
    public static IReadOnlyList<double> Radii { get; } = [10, 100, FarthestPlainRadius, 1e30];

    /// <summary>The variables that matter. Those that they do not depend on may do as they like.</summary>
    public required IReadOnlyList<int> Variables { get; init; }

    /// <summary>The orders in which to measure growth.</summary>
    public required IReadOnlyList<int> Powers { get; init; }

    /// <summary>Whether a state may jump. A small gap then vanishes at once, however long its regimes last.</summary>
    public required bool MayJump { get; init; }

    /// <summary>False to measure only the exponent, and more roughly.</summary>
    public required bool IsThorough { get; init; }

    /// <param name="hoisted">The parameters, from <see cref="Process.Hoist"/>.</param>
    /// <param name="stream">The shocks. Its first four replications are used.</param>
    /// <param name="cancellation">Stops it.</param>
    public Stability Measure(double[] hoisted, RandomStream stream, CancellationToken cancellation)
    {
        var transition = new Transition(Process, Variables, hoisted);
        if (transition.Size == 0)
            return new();
        var space = new StateSpace(transition, stream);
        var exponent = Exponent(space, stream with { Replication = 1 }, cancellation);

        // A solver's polynomials mean nothing outside their box.
        if (!IsThorough || Process.Solver is not null || space.Size > MostStates || transition.Cost > MostCost)
            return new() { Exponent = exponent };

        var draws = transition.BalancedShocks(256, stream with { Replication = 2 });
        var drawsForSlopes = space.Size == 1 ? draws : transition.BalancedShocks(16, stream with { Replication = 3 });
        var (unitCircle, meanSquare) = Slopes(space, drawsForSlopes, cancellation);
        var growths =
            from power in Powers
            from radius in Radii
            select new FarGrowth(power, radius, WorstGrowth(space, draws, power, radius, cancellation));
        return new() { Exponent = exponent, UnitCircle = unitCircle, MeanSquareSlope = meanSquare, Growths = [.. growths] };
    }

    /// <summary>Lemma 1. A stable state of several numbers can grow for a while, so it gets up to 256 steps.</summary>
    private static double WorstGrowth(
        StateSpace space, double[][] draws, int power, double radius, CancellationToken cancellation)
    {
        // Where one state feeds another as a square, as in GARCH, no number of steps would undo the farthest start.
        var isFarthest = radius > FarthestPlainRadius;
        if (space.Size > 1 && isFarthest)
            return double.NaN;

        double GrowthFrom(double[] start, int horizon)
        {
            cancellation.ThrowIfCancellationRequested();
            var stride = Math.Min(horizon, 8);
            var mean = Enumerable.Range(0, draws.Length / stride).Average(path =>
            {
                double[] state = [.. start];
                for (var step = 0; step < horizon; step++)
                    space.Transition.Step(state, draws[((path * stride) + (step * 37)) % draws.Length]);
                var distance = space.Distance(state);
                return distance == 0 ? 0 : PortableMath.Pow(distance / radius, power);
            });
            return mean == 0 ? 0 : PortableMath.Pow(mean, 1.0 / (power * horizon));
        }

        // A direction in which the equations do not exist, or in which the farthest radius overflows, says nothing.
        bool IsTelling(double growth) => isFarthest ? double.IsFinite(growth) : !double.IsNaN(growth);

        var starts = Starts(space, radius);
        var worst = double.NaN;
        foreach (var horizon in space.Size == 1 ? Horizons[..1] : Horizons)
        {
            worst = starts.Select(start => GrowthFrom(start, horizon)).Where(IsTelling).DefaultIfEmpty(double.NaN).Max();
            if (!(worst >= 1))
                break;
        }

        return worst;
    }

    /// <summary>Both ways along each axis, and along the diagonal.</summary>
    private static double[][] Starts(StateSpace space, double radius)
    {
        List<double[]> directions = [.. Enumerable.Range(0, space.Size).Select(axis => space.Along(axis, 1))];
        if (space.Size > 1)
            directions.Add([.. Enumerable.Repeat(1 / Math.Sqrt(space.Size), space.Size)]);
        return
        [
            .. from direction in directions
               from sign in new[] { 1, -1 }
               select space.At([.. direction.Select(x => sign * radius * x)]),
        ];
    }

    /// <summary>
    /// Over ten standard deviations along each axis, on a grid that closes in on the steepest place, which is often a
    /// kink.
    /// </summary>
    private static (double UnitCircle, double MeanSquare) Slopes(
        StateSpace space, double[][] draws, CancellationToken cancellation)
    {
        var steepest = new double[draws.Length];
        var meanSquare = 0.0;
        for (var axis = 0; axis < space.Size; axis++)
        {
            double centre = 0, atCentre = 0;
            var reach = 50;
            for (var spacing = 0.2; spacing > 1e-6; spacing /= 5, reach = 5)
            {
                double[] grid = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(k => centre + (k * spacing))];
                foreach (var x in grid)
                {
                    cancellation.ThrowIfCancellationRequested();
                    var state = space.At(space.Along(axis, x));
                    var slopes = Array.ConvertAll(draws, shocks => space.SquaredSlope(state, shocks));
                    var mean = slopes.Sum() / slopes.Length;
                    if (!double.IsFinite(mean))
                        continue;
                    steepest = [.. steepest.Zip(slopes, Math.Max)];
                    if (mean > atCentre)
                        (centre, atCentre) = (x, mean);
                }
            }

            meanSquare = Math.Max(meanSquare, atCentre);
        }

        return (steepest.Sum() / steepest.Length, meanSquare);
    }

    private double Exponent(StateSpace space, RandomStream stream, CancellationToken cancellation)
    {
        var work = IsThorough ? 10_000_000 : 100_000;
        var steps = Math.Clamp(work / (space.Transition.Cost + Process.Shocks.Count), 2000, 200_000);
        var shocks = space.Transition.Shocks(steps, stream);
        var ofGaps = space.Exponent(shocks, MayJump, cancellation);
        var ofRegimes = MayJump ? space.Persistence(shocks) : double.NegativeInfinity;
        return Process.Substeps * Math.Max(ofGaps, ofRegimes);
    }
}

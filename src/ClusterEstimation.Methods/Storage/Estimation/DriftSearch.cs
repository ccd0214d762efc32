using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>
/// The global minimum of a profile over the drift. The profile has kinks and several local minima, so a first grid is halved wherever
/// it might hide a lower value, and each minimum that is left is polished. The rule for "might" is a heuristic, tested against brute force.
/// </summary>
internal sealed class DriftSearch(PriceSample sample, IProfile profile, double box)
{
    public const int FirstPoints = 25;

    private const int MostPoints = 4000;
    private const double Tolerance = 1e-9;
    private const double GoldenShare = 0.3819660112501051;

    private List<Point> _points = [];
    private List<Point> _spare = [];

    private double Spread => Math.Max(sample.Spread, 1e-6);

    private double Noise => Math.Max(profile.Noise, 1e-6);

    /// <summary>The first grid is even in asinh(x/s), s being the spread of the log prices about their line.</summary>
    public double FirstDrift(int point)
    {
        var ratio = box / Spread;
        var grown = PortableMath.Exp(((2.0 * point / (FirstPoints - 1)) - 1) * PortableMath.Log(ratio + Math.Sqrt((ratio * ratio) + 1)));
        return point == 0 ? -box : point == FirstPoints - 1 ? box : Spread * (grown - (1 / grown)) / 2;
    }

    /// <param name="firstValues">The profile on the first grid; empty to compute it here.</param>
    /// <param name="cancellation">Stops the search.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Minimise(ReadOnlySpan<double> firstValues, CancellationToken cancellation)
    {
        _points.Clear();
        for (var i = 0; i < FirstPoints; i++)
            _points.Add(firstValues.IsEmpty ? At(FirstDrift(i)) : new Point(FirstDrift(i), firstValues[i]));

        var lowest = Lowest();
        for (; _points.Count < MostPoints && Halve(lowest.Value); lowest = Lowest())
            cancellation.ThrowIfCancellationRequested();

        var best = lowest;
        for (var i = 0; i < _points.Count; i++)
        {
            var (left, middle, right) = (_points[Math.Max(i - 1, 0)], _points[i], _points[Math.Min(i + 1, _points.Count - 1)]);
            if (middle.Value > Math.Min(left.Value, right.Value) || !(IsAlive(left, middle, lowest.Value) || IsAlive(middle, right, lowest.Value)))
                continue;
            cancellation.ThrowIfCancellationRequested();
            if (Polish(left, middle, right) is var polished && polished.Value < best.Value)
                best = polished;
        }

        return best.Drift;
    }

    private Point At(double drift) => new(drift, profile.At(drift).Value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Point Lowest()
    {
        var lowest = _points[0];
        foreach (var point in _points)
            lowest = point.Value < lowest.Value ? point : lowest;
        return lowest;
    }

    /// <summary>An interval's width, discounted far from the line, where the profile changes slowly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Reach(Point left, Point right) => (right.Drift - left.Drift) / Math.Max(1, Math.Abs(left.Drift + right.Drift) / (4 * Spread));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsAlive(Point left, Point right, double best)
    {
        var reach = Reach(left, right);
        return Math.Min(left.Value, right.Value) - (sample.Count * reach * reach / 24) - (Noise * reach / 2) < best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Halve(double best)
    {
        var finest = 0.05 * Noise / Math.Sqrt(sample.Count);
        _spare.Clear();
        _spare.Add(_points[0]);
        for (var i = 1; i < _points.Count; i++)
        {
            var (left, right) = (_points[i - 1], _points[i]);
            if (IsAlive(left, right, best) && Reach(left, right) > finest)
                _spare.Add(At((left.Drift + right.Drift) / 2));
            _spare.Add(right);
        }

        (_points, _spare) = (_spare, _points);
        return _points.Count > _spare.Count;
    }

    /// <summary>Parabolic steps within the bracket, with every third a golden section so that a kink cannot stall it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Point Polish(Point left, Point best, Point right)
    {
        for (var step = 0; step < 120 && right.Drift - left.Drift >= Tolerance; step++)
        {
            var (toLeft, toRight) = (best.Drift - left.Drift, best.Drift - right.Drift);
            var move = -GoldenShare * (-toRight > toLeft ? toRight : toLeft);
            var (p, q) = (toLeft * (best.Value - right.Value), toRight * (best.Value - left.Value));
            if (step % 3 != 2 && -0.5 * ((toLeft * p) - (toRight * q)) / (p - q) is var vertex && vertex > -toLeft && vertex < -toRight)
                move = Math.Abs(vertex) > 0.3 * Tolerance ? vertex : Math.CopySign(0.3 * Tolerance, move);

            var next = At(best.Drift + move);
            (left, best, right) = (next.Value < best.Value, move > 0) switch
            {
                (true, true) => (best, next, right),
                (true, false) => (left, next, best),
                (false, true) => (left, best, next),
                (false, false) => (next, best, right),
            };
        }

        return best;
    }

    private readonly record struct Point(double Drift, double Value);
}

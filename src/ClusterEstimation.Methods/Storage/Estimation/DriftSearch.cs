using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>
/// The global minimum of a profile over the drift. The profile has kinks and several local minima, so a first grid is halved wherever
/// it might hide a lower value, and each minimum that is left is polished. The rule for "might" is a heuristic, tested against brute force.
/// </summary>
internal sealed class DriftSearch(PriceSample sample, IProfile profile, double box)
{
    public const int FirstPoints = 25;

    private const int MostPoints = 4000;

    private List<Probe> _points = [];
    private List<Probe> _spare = [];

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
            _points.Add(firstValues.IsEmpty ? At(FirstDrift(i)) : new Probe(FirstDrift(i), firstValues[i]));

        var lowest = Lowest();
        for (; _points.Count < MostPoints && Halve(lowest.Value); lowest = Lowest())
            cancellation.ThrowIfCancellationRequested();

        var best = lowest;
        for (var i = 0; i < _points.Count; i++)
        {
            var (left, middle, right) = (Nearest(i - 1), _points[i], Nearest(i + 1));
            if (middle.Value > Math.Min(left.Value, right.Value) || !(IsAlive(left, middle, lowest.Value) || IsAlive(middle, right, lowest.Value)))
                continue;
            cancellation.ThrowIfCancellationRequested();
            var polished = new Bracket(Nearest(i - 2), left, middle, right, Nearest(i + 2)).Close(drift => profile.At(drift).Value);
            best = polished.Value < best.Value ? polished : best;
        }

        return best.At;
    }

    private Probe Nearest(int index) => _points[Math.Clamp(index, 0, _points.Count - 1)];

    private Probe At(double drift) => new(drift, profile.At(drift).Value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Probe Lowest()
    {
        var lowest = _points[0];
        foreach (var point in _points)
            lowest = point.Value < lowest.Value ? point : lowest;
        return lowest;
    }

    /// <summary>An interval's width, discounted far from the line, where the profile changes slowly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Reach(Probe left, Probe right) => (right.At - left.At) / Math.Max(1, Math.Abs(left.At + right.At) / (4 * Spread));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsAlive(Probe left, Probe right, double best)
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
                _spare.Add(At((left.At + right.At) / 2));
            _spare.Add(right);
        }

        (_points, _spare) = (_spare, _points);
        return _points.Count > _spare.Count;
    }
}

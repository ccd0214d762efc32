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
    private double _noise;

    private double Spread => double.MaxNative(sample.Spread, 1e-6);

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
        _noise = Math.Max(profile.Noise, 1e-6);
        _points.Clear();
        for (var i = 0; i < FirstPoints; i++)
            _points.Add(new Probe(FirstDrift(i), firstValues.IsEmpty ? double.MaxValue : firstValues[i]));
        if (firstValues.IsEmpty)
            EvaluateFromTheMiddle();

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

    private void EvaluateFromTheMiddle()
    {
        var best = double.MaxValue;
        for (var turn = 0; turn < FirstPoints; turn++)
        {
            var i = (FirstPoints / 2) + (turn % 2 == 0 ? turn / 2 : -(turn + 1) / 2);
            _points[i] = Between(Nearest(i - 1), _points[i].At, Nearest(i + 1), best);
            best = Math.Min(best, _points[i].Value);
        }
    }

    /// <summary>A value too high to keep either of its intervals alive need not be exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Probe Between(Probe left, double drift, Probe right, double best) =>
        new(drift, profile.ValueAt(drift, best + (1.01 * Dip(double.MaxNative(Reach(left.At, drift), Reach(drift, right.At))))));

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
    private double Reach(double left, double right) => (right - left) / double.MaxNative(1, Math.Abs(left + right) / (4 * Spread));

    /// <summary>How far below its ends an interval might dip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Dip(double reach) => ((sample.Count * reach * (1.0 / 24)) + (_noise / 2)) * reach;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsAlive(Probe left, Probe right, double best) => double.MinNative(left.Value, right.Value) - Dip(Reach(left.At, right.At)) < best;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Halve(double best)
    {
        var finest = 0.05 * _noise / Math.Sqrt(sample.Count);
        _spare.Clear();
        _spare.Add(_points[0]);
        for (var i = 1; i < _points.Count; i++)
        {
            var (left, right) = (_points[i - 1], _points[i]);
            if (IsAlive(left, right, best) && Reach(left.At, right.At) > finest)
                _spare.Add(Between(left, (left.At + right.At) / 2, right, best));
            _spare.Add(right);
        }

        (_points, _spare) = (_spare, _points);
        return _points.Count > _spare.Count;
    }
}

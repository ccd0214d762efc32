using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>A <see cref="Transition"/> for more than two lags. One thread uses it at a time.</summary>
/// <remarks>
/// A function is its values on a grid of u and the carries of a <see cref="LagProcess"/>. u varies fastest, then
/// the first carry, and so on. The next carries are known a period ahead, and a function is smooth in them, so it
/// is interpolated there by polynomials. The next u is integrated out by quadrature.
/// </remarks>
internal sealed class LagTransition
{
    private readonly LagProcess _process;
    private readonly Reach _reach;
    private readonly int[] _counts;
    private readonly int _width;
    private readonly double[] _nodes, _masses;
    private readonly (double Least, double Length)[] _ranges;
    private readonly Lane256[][] _scratch;

    /// <summary>For each u and carry, the shares of that carry's nodes in each value that it can have next.</summary>
    private readonly double[][][] _shares;

    /// <summary>For each u and first carry, the chance of stepping to each node, and that of being absorbed.</summary>
    private readonly Lane256[] _weights;
    private readonly double[] _absorbed;

    public LagTransition(LagProcess process, Reach reach)
    {
        (_process, _reach, _counts, _width) = (process, reach, reach.CarryNodes!, Sums.FoursFor(reach.Nodes));
        _ranges = [.. Enumerable.Range(0, process.Carries).Select(carry => process.RangeOf(carry, reach))];
        (_nodes, _masses) = Quadrature(reach);
        Length = _counts.Aggregate(_width, (product, count) => product * count);
        var longest = Length / _counts.Min();
        _scratch = [new Lane256[longest], new Lane256[longest]];

        var carried = _ranges.Select((range, carry) =>
            Array.ConvertAll(Panel.Of(_counts[carry]).Nodes, node => range.Least + (range.Length * node))).ToList();
        double[] Next(double now, int carry) => Array.ConvertAll(
            carry + 1 < carried.Count ? carried[carry + 1] : [0], later => (process.Phi[carry + 1] * now) + later);
        _shares = Array.ConvertAll(_nodes, now => _counts.Select((_, k) => Shares(k, Next(now, k))).ToArray());

        _absorbed = new double[_nodes.Length * _counts[0]];
        _weights = new Lane256[_absorbed.Length * _width];
        for (var at = 0; at < _absorbed.Length; at++)
        {
            var (now, carry) = (_nodes[at / _counts[0]], carried[0][at % _counts[0]]);
            var mean = process.Drift + (process.Phi[0] * now) + carry + (now >= 0 ? process.Jump : 0);
            _absorbed[at] = Weigh(mean, _weights.AsSpan(at * _width, _width));
        }
    }

    /// <summary>The vectors of a function, whose spare lanes are zero.</summary>
    public int Length { get; }

    /// <summary>Writes one value where u is above the threshold, plus another times the chance of absorption.</summary>
    public void WritePayoff(double ifAbove, double ifAbsorbed, Span<Lane256> function)
    {
        var values = MemoryMarshal.Cast<Lane256, double>(function);
        values.Clear();
        for (var row = 0; row < Length / _width; row++)
        {
            for (var i = 0; i < _nodes.Length; i++)
            {
                var absorbed = _absorbed[(i * _counts[0]) + (row % _counts[0])];
                values[(4 * row * _width) + i] = (_nodes[i] >= 0 ? ifAbove : 0) + (ifAbsorbed * absorbed);
            }
        }
    }

    /// <summary>Writes a multiple of the function's expectation, in which absorbed paths count as 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<Lane256> function, double factor, Span<Lane256> expected)
    {
        var (width, firsts) = (_width, _counts[0]);
        var numbers = MemoryMarshal.Cast<Lane256, double>(expected);
        numbers.Clear();
        for (var i = 0; i < _nodes.Length; i++)
        {
            var next = Interpolate(function, _shares[i]);
            for (var (start, at) = (0, i); start < next.Length; start += width)
            {
                for (var first = 0; first < firsts; first++, at += 4 * width)
                {
                    var weights = _weights.AsSpan(((i * firsts) + first) * width, width);
                    numbers[at] = factor * Sums.Dot(weights, next.Slice(start, width));
                }
            }
        }
    }

    /// <summary>The function's expectation at any state below the threshold.</summary>
    /// <param name="function">On the grid.</param>
    /// <param name="ifAbsorbed">Its value for a path that is absorbed.</param>
    /// <param name="state">u and its lags, from the present back.</param>
    public double Expectation(ReadOnlySpan<Lane256> function, double ifAbsorbed, double[] state)
    {
        double Ahead(int steps) => _process.Phi.Skip(steps).Zip(state, (phi, u) => phi * u).Sum();
        var weights = new Lane256[_width];
        var absorbed = Weigh(_process.Drift + Ahead(0), weights);
        var next = Interpolate(function, [.. _counts.Select((_, carry) => Shares(carry, [Ahead(carry + 1)]))]);
        return (absorbed * ifAbsorbed) + Sums.Dot(weights, next);
    }

    private static (double[] Nodes, double[] Masses) Quadrature(Reach reach)
    {
        static IEnumerable<(double Node, double Mass)> Over(int count, double from, double to) =>
            Panel.Of(count).Nodes.Zip(Panel.Of(count).Weights, (x, w) => (from + ((to - from) * x), (to - from) * w));
        var points = Over(reach.LowerNodes, reach.Low, 0)
            .Concat(reach.High > 0 ? Over(reach.Nodes - reach.LowerNodes, 0, reach.High) : []).ToArray();
        return (Array.ConvertAll(points, point => point.Node), Array.ConvertAll(points, point => point.Mass));
    }

    /// <summary>The weights of barycentric interpolation between a carry's nodes, a row for each value.</summary>
    private double[] Shares(int carry, double[] values)
    {
        var (panel, count) = (Panel.Of(_counts[carry]), _counts[carry]);
        var shares = new double[values.Length * count];
        foreach (var (row, value) in values.Index())
        {
            var (place, total) = (Math.Clamp((value - _ranges[carry].Least) / _ranges[carry].Length, 0, 1), 0.0);
            var own = shares.AsSpan(row * count, count);
            for (var j = 0; j < count; j++)
                total += own[j] = panel.Barycentric[j] / (place == panel.Nodes[j] ? 1e-30 : place - panel.Nodes[j]);
            foreach (ref var share in own)
                share /= total;
        }

        return shares;
    }

    /// <summary>One carry at a time, from the last. The result is good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Lane256> Interpolate(ReadOnlySpan<Lane256> function, double[][] shares)
    {
        var (outer, inner) = (1, Length);
        for (var carry = _counts.Length - 1; carry >= 0; carry--)
        {
            var (count, own) = (_counts[carry], shares[carry]);
            var rows = own.Length / count;
            inner /= count;
            var target = _scratch[carry % 2].AsSpan(0, outer * rows * inner);
            target.Clear();
            for (var block = 0; block < outer; block++)
            {
                for (var row = 0; row < rows; row++)
                {
                    var sum = target.Slice(((block * rows) + row) * inner, inner);
                    for (var (j, from) = (0, block * count * inner); j < count; j++, from += inner)
                        Sums.AddMultiple(sum, own[(row * count) + j], function.Slice(from, inner));
                }
            }

            function = target;
            outer *= rows;
        }

        return function;
    }

    /// <summary>Writes the chance of a step to each node, and returns that of being absorbed.</summary>
    private double Weigh(double mean, Span<Lane256> lanes)
    {
        mean = Math.Clamp(mean, _nodes[0], _reach.Absorbs ? double.PositiveInfinity : _reach.High);
        var absorbed = _reach.Absorbs ? Fundamental.Probability(mean - _reach.High) : 0;
        var weights = MemoryMarshal.Cast<Lane256, double>(lanes);
        var total = 0.0;
        for (var i = 0; i < _nodes.Length; i++)
        {
            var gap = _nodes[i] - mean;
            total += weights[i] = Math.Abs(gap) < 9 ? _masses[i] * PortableMath.Exp(-gap * gap / 2) : 0;
        }

        Sums.Scale(lanes, total > 0 ? (1 - absorbed) / total : 0);
        return absorbed;
    }
}

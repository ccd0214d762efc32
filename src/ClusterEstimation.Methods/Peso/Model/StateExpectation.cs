using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>What a <see cref="Transition"/> gives at its nodes, at any state below the threshold. One thread uses it at a time.</summary>
internal sealed class StateExpectation(Transition transition)
{
    private const int Room = (Reach.MostNodes / 4) + 1;

    private readonly AlignedLanes<Lane256> _nodes = new(Room), _masses = new(Room), _column = new(Room);
    private readonly double[] _shares = new double[Reach.MostNodes];

    /// <summary>The function, with a row for each u₋ of the lower panel.</summary>
    private AlignedLanes<Lane256> _transposed = new(0);

    private double _now, _ifAbsorbed;
    private int _lower, _width;

    /// <param name="function">At the transition's pairs of nodes.</param>
    /// <param name="ifAbsorbed">Its value for a path that is absorbed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<Lane256> function, double ifAbsorbed)
    {
        (_lower, _width, _ifAbsorbed) = (transition.Reach.LowerNodes, transition.Width, ifAbsorbed);
        if (_transposed.Span.Length < _lower * _width)
            _transposed = new(2 * _lower * _width);
        var values = MemoryMarshal.Cast<Lane256, double>(function);
        var transposed = _transposed.Numbers;
        var (count, stride) = (transition.Nodes.Length, 4 * _width);
        for (var j = 0; j < _lower; j++)
        {
            for (var i = 0; i < stride; i++)
                transposed[(j * stride) + i] = i < count ? values[(i * stride) + j] : 0;
        }

        _nodes.Numbers[..stride].Fill(transition.Nodes[^1]);
        _masses.Numbers[..stride].Clear();
        transition.Nodes.CopyTo(_nodes.Numbers);
        transition.Masses.CopyTo(_masses.Numbers);
    }

    /// <summary>Sets u, and interpolates f(·, u) between the lower panel's nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(double now)
    {
        var (barycentric, level, total) = (Panel.Of(_lower).Barycentric, Math.Max(_now = now, transition.Reach.Low), 0.0);
        Span<double> shares = _shares.AsSpan(0, _lower), nodes = _nodes.Numbers;
        for (var j = 0; j < shares.Length; j++)
            total += shares[j] = barycentric[j] / (level == nodes[j] ? 1e-30 : level - nodes[j]);
        Span<Lane256> column = _column.Span[.._width], transposed = _transposed.Span;
        column.Clear();
        for (var j = 0; j < shares.Length; j++)
        {
            var row = transposed.Slice(j * column.Length, column.Length);
            var share = Lane256.Of(shares[j]);
            for (var i = 0; i < column.Length; i++)
                column[i] = Lane256.MultiplyAdd(share, row[i], column[i]);
        }

        Sums.Scale(column, 1 / total);
    }

    /// <summary>E f(u′, u), given u₋.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double After(double before)
    {
        var mean = transition.Confined(transition.Process.Next(_now, before));
        var ((first, count), absorbed) = (transition.Band(mean, mean), transition.AbsorbedFrom(mean));
        return count == 0 ? _ifAbsorbed : (absorbed * _ifAbsorbed) + ((1 - absorbed) * Average(first / 4, Sums.FoursFor(first + count), mean));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double Average(int first, int end, double mean)
    {
        Span<Lane256> nodes = _nodes.Span[first..end], masses = _masses.Span[first..end], column = _column.Span[first..end];
        Lane256 total = Lane256.Of(0), sum = total;
        for (var i = 0; i < nodes.Length; i++)
        {
            var weight = masses[i] * Transition.Density(nodes[i] - Lane256.Of(mean));
            total += weight;
            sum = Lane256.MultiplyAdd(weight, column[i], sum);
        }

        return sum.Total() / total.Total();
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>Takes a function f(u, u₋) of the state to its expectation one step on, E f(u′, u), by quadrature. One thread uses it at a time.</summary>
/// <remarks>
/// A function is its values at all pairs of nodes, a row for each u. It may jump where u crosses the threshold, which is why the panels meet there, but it
/// is smooth in u₋. Paths that are absorbed count as 0. A lane is a value of u₋.
/// </remarks>
internal sealed class Transition
{
    private readonly double[] _nodes = new double[Reach.MostNodes], _masses = new double[Reach.MostNodes], _column = new double[Reach.MostNodes];
    private AlignedLanes<Lane256> _weights = new(0), _absorbed = new(0);

    /// <summary>For each vector of states, the nodes that it can step to.</summary>
    private (int First, int Count)[] _bands = [];

    public UnitProcess Process { get; private set; }

    public Reach Reach { get; private set; }

    public ReadOnlySpan<double> Nodes => _nodes.AsSpan(0, Reach.Nodes);

    /// <summary>The vectors of a row, whose spare lanes are zero.</summary>
    public int Width => Sums.FoursFor(Reach.Nodes);

    /// <summary>The vectors of a function.</summary>
    public int Length => Reach.Nodes * Width;

    /// <summary>The probability that the next step is absorbed.</summary>
    public ReadOnlySpan<Lane256> Absorbed => _absorbed.Span[..Length];

    /// <summary>The quadrature's weight of each node.</summary>
    public ReadOnlySpan<double> Masses => _masses.AsSpan(0, Reach.Nodes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane256 Density(Lane256 gap) => LaneMath.ExpOfModerate(gap * gap * Lane256.Of(-0.5));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(UnitProcess process, Reach reach)
    {
        (Process, Reach) = (process, reach);
        Place(first: 0, reach.LowerNodes, reach.Low, 0);
        if (reach.High > 0)
            Place(reach.LowerNodes, reach.Nodes - reach.LowerNodes, 0, reach.High);
        var (length, width, count, total) = (Length, Width, reach.Nodes, 0);
        if (_bands.Length < length)
            (_bands, _absorbed) = (new (int, int)[length + (length / 4)], new(length + (length / 4)));

        // The means wait where the probabilities will go.
        var means = _absorbed.Numbers;
        for (var i = 0; i < count; i++)
        {
            var jump = _nodes[i] >= 0 ? process.Jump : 0;
            for (var j = 0; j < 4 * width; j++)
                means[(4 * i * width) + j] = Confined(process.Next(_nodes[i], _nodes[Math.Min(j, count - 1)]) + jump);
        }

        for (var at = 0; at < length; at++)
            total += (_bands[at] = Band(Math.Min(means[4 * at], means[(4 * at) + 3]), Math.Max(means[4 * at], means[(4 * at) + 3]))).Count;
        if (_weights.Span.Length < total)
            _weights = new(total + (total / 4));
        for (var (at, used) = (0, 0); at < length; used += _bands[at++].Count)
            Weigh(at, lanes: Math.Min(4, count - (4 * (at % width))), _weights.Span.Slice(used, _bands[at].Count));
    }

    /// <summary>Writes a multiple of the function's expectation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<Lane256> function, double factor, Span<Lane256> expected)
    {
        var values = MemoryMarshal.Cast<Lane256, double>(function);
        var column = _column.AsSpan(0, Reach.Nodes);
        var (width, bands) = (Width, _bands);
        ref var weight = ref MemoryMarshal.GetReference(_weights.Span);
        for (var (i, at) = (0, 0); i < column.Length; i++)
        {
            for (var next = 0; next < column.Length; next++)
                column[next] = factor * values[(4 * next * width) + i];
            for (var end = at + width; at < end; at++)
            {
                // The weights were laid out by these same bands.
                var (first, count) = bands[at];
                ref var value = ref Unsafe.Add(ref MemoryMarshal.GetReference(column), first);
                Lane256 even = Lane256.Of(0), odd = even;
                for (; count > 1; count -= 2, weight = ref Unsafe.Add(ref weight, 2), value = ref Unsafe.Add(ref value, 2))
                {
                    even = Lane256.MultiplyAdd(weight, Lane256.Of(value), even);
                    odd = Lane256.MultiplyAdd(Unsafe.Add(ref weight, 1), Lane256.Of(Unsafe.Add(ref value, 1)), odd);
                }

                if (count == 1)
                {
                    even = Lane256.MultiplyAdd(weight, Lane256.Of(value), even);
                    weight = ref Unsafe.Add(ref weight, 1);
                }

                expected[at] = even + odd;
            }
        }
    }

    /// <summary>A step's mean, kept among the nodes unless it may be absorbed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Confined(double mean) => mean < _nodes[0] ? _nodes[0] : !Reach.Absorbs && mean > Reach.High ? Reach.High : mean;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AbsorbedFrom(double mean) => Reach.Absorbs && mean - Reach.High > -9 ? Fundamental.Probability(mean - Reach.High) : 0;

    /// <summary>The nodes that a step can reach, if its mean is between two values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int First, int Count) Band(double least, double most)
    {
        var nodes = Nodes;
        var first = CountBelow(nodes, least - Reach.Accuracy.Tail);
        return (first, CountBelow(nodes[first..], most + Reach.Accuracy.Tail));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(ReadOnlySpan<double> nodes, double level)
    {
        var (low, high) = (0, nodes.Length);
        while (low < high)
            (low, high) = (low + high) / 2 is var middle && nodes[middle] < level ? (middle + 1, high) : (low, middle);
        return low;
    }

    private void Place(int first, int count, double from, double to)
    {
        var panel = Panel.Of(count);
        for (var i = 0; i < count; i++)
            (_nodes[first + i], _masses[first + i]) = (from + ((to - from) * panel.Nodes[i]), (to - from) * panel.Weights[i]);
    }

    /// <summary>Each lane's weights are scaled to add up to the probability of not being absorbed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Weigh(int at, int lanes, Span<Lane256> weights)
    {
        var mean = _absorbed.Span[at];
        var absorbed = _absorbed.Numbers.Slice(4 * at, 4);
        for (var lane = 0; lane < absorbed.Length; lane++)
            absorbed[lane] = lane < lanes ? AbsorbedFrom(absorbed[lane]) : 1;
        var left = Lane256.Of(1) - _absorbed.Span[at];
        absorbed[lanes..].Clear();
        Fill(weights, _nodes.AsSpan(_bands[at].First), _masses.AsSpan(_bands[at].First), mean, left);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Fill(Span<Lane256> weights, ReadOnlySpan<double> nodes, ReadOnlySpan<double> masses, Lane256 mean, Lane256 left)
    {
        var sum = Lane256.Of(0);
        for (var i = 0; i < weights.Length; i++)
            sum += weights[i] = Lane256.Of(masses[i]) * Density(Lane256.Of(nodes[i]) - mean);
        var scale = Lane256.Less(Lane256.Of(0), sum) & (left / sum);
        foreach (ref var weight in weights)
            weight *= scale;
    }
}

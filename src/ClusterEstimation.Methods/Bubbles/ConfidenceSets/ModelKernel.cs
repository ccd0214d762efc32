using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>Simulates the model at every cell from one bank of shocks: the parametric and the asymptotic test.</summary>
/// <param name="cells">Each cell's e^a and threshold.</param>
/// <param name="volatilities">Each cell's b. Neighbours with the same b share the work of exp(b u_t).</param>
/// <param name="steps">The length of a path.</param>
/// <param name="shocks">The stream of draw 0.</param>
/// <param name="firstValue">y_1/σ in every path; null to draw it from y_0 = 0.</param>
internal sealed class ModelKernel(
    PathCell[] cells, double[] volatilities, int steps, RandomStream shocks, double? firstValue)
    : ILaneWork<GridBootstrapKernel>
{
    private readonly ConcurrentDictionary<(int First, int Count), List<DriftSpan>> _spans = [];

    /// <summary>On a grid, every volatility has the same drifts, and so the same spans.</summary>
    private volatile Run? _latest;

    public GridBootstrapKernel With<TLane>()
        where TLane : unmanaged, ILane<TLane>
    {
        var paths = new RootComparer<RandomRoot, TLane>(steps);
        var (screen, rootShocks) = (new SignScreen<TLane>(paths), new TLane[steps]);
        return (block, atLeast, atMost, cancellation) =>
        {
            for (var done = 0; done < block.Draws; done += TLane.Count)
            {
                var stream = shocks with { Draw = block.FirstDraw + done };
                (stream with { Channel = ShockChannel.Root }).FillDraws<Normal, TLane>(rootShocks);
                (stream with { Channel = ShockChannel.Level }).FillDraws<Normal, TLane>(paths.Addends);
                if (firstValue is { } given)
                    paths.Addends[0] = TLane.Of(given);
                for (int start = 0, length; start < block.Cells; start += length)
                {
                    var rest = volatilities.AsSpan(block.FirstCell + start, block.Cells - start);
                    length = CountLeading(rest);
                    Exponentiate(rest[0], rootShocks, paths.Factors);
                    var first = block.FirstCell + start;
                    screen.Count(cells.AsSpan(first, length), SpansOf(first, length), block.Draws - done, atLeast[start..], atMost[start..], cancellation);
                }
            }
        };
    }

    private List<DriftSpan> SpansOf(int first, int count)
    {
        if (_spans.TryGetValue((first, count), out var known))
            return known;
        var own = cells[first..(first + count)];
        var run = _latest is { } latest && latest.Cells.AsSpan().SequenceEqual(own) ? latest : _latest = new Run(own, DriftSpan.Of(own, steps));
        return _spans[(first, count)] = run.Spans;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountLeading(ReadOnlySpan<double> values)
    {
        var count = 1;
        while (count < values.Length && values[count] == values[0])
            count++;
        return count;
    }

    // RootLaw.RefuseExtreme keeps |b u| below 110.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exponentiate<TLane>(double volatility, TLane[] rootShocks, Span<TLane> factors)
        where TLane : unmanaged, ILane<TLane>
    {
        var b = TLane.Of(volatility);
        for (var t = 0; t < rootShocks.Length; t++)
            factors[t] = LaneMath.ExpOfModerate(b * rootShocks[t]);
    }

    private sealed record Run(PathCell[] Cells, List<DriftSpan> Spans);
}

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
internal sealed class ModelKernel(PathCell[] cells, double[] volatilities, int steps, RandomStream shocks) : ILaneWork<GridBootstrapKernel>
{
    public GridBootstrapKernel With<TLane>()
        where TLane : unmanaged, ILane<TLane>
    {
        var paths = new RootComparer<RandomRoot, TLane>(steps);
        var rootShocks = new TLane[steps];
        return (block, atLeast, atMost, cancellation) =>
        {
            for (var done = 0; done < block.Draws; done += TLane.Count)
            {
                var stream = shocks with { Draw = block.FirstDraw + done };
                (stream with { Channel = ShockChannel.Root }).FillDraws<Normal, TLane>(rootShocks);
                (stream with { Channel = ShockChannel.Level }).FillDraws<Normal, TLane>(paths.Addends);
                for (int start = 0, length; start < block.Cells; start += length)
                {
                    var rest = volatilities.AsSpan(block.FirstCell + start, block.Cells - start);
                    length = CountLeading(rest);
                    Exponentiate(rest[0], rootShocks, paths.Factors);
                    paths.Count(cells.AsSpan(block.FirstCell + start, length), block.Draws - done, atLeast[start..], atMost[start..], cancellation);
                }
            }
        };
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
    private static void Exponentiate<TLane>(double volatility, TLane[] rootShocks, TLane[] factors)
        where TLane : unmanaged, ILane<TLane>
    {
        var b = TLane.Of(volatility);
        for (var t = 0; t < rootShocks.Length; t++)
            factors[t] = LaneMath.ExpOfModerate(b * rootShocks[t]);
    }
}

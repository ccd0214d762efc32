using System.Numerics;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>Counts the parametric test's paths on each side of the data's h.</summary>
internal sealed class VarianceRatioKernel(
    RootLaw[] cells, double observed, int steps, RandomStream shocks, double? firstValue)
    : ILaneWork<GridBootstrapKernel>
{
    public GridBootstrapKernel With<TLane>()
        where TLane : unmanaged, ILane<TLane>
    {
        var paths = new PathStatistics<TLane>(steps);
        return (block, atLeast, atMost, cancellation) =>
        {
            for (var done = 0; done < block.Draws; done += TLane.Count)
            {
                paths.Draw(shocks with { Draw = block.FirstDraw + done });
                if (firstValue is { } given)
                    paths.FixFirstValue(given);
                var wanted = (1u << Math.Min(block.Draws - done, TLane.Count)) - 1;
                for (var cell = 0; cell < block.Cells; cell++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    var ratio = paths.Measure(cells[block.FirstCell + cell]).VarianceRatio;
                    atLeast[cell] += BitOperations.PopCount(wanted & TLane.TrueLanes(TLane.LessOrEqual(TLane.Of(observed), ratio)));
                    atMost[cell] += BitOperations.PopCount(wanted & TLane.TrueLanes(TLane.LessOrEqual(ratio, TLane.Of(observed))));
                }
            }
        };
    }
}

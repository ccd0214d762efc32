using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.Studies;

/// <summary>Draws of d and h under one cell. They depend on no data, so a study sorts them once and looks every sample up.</summary>
internal sealed class SimulatedNull(ReplicationResults rows, int draws)
{
    /// <summary>A multiple of every vector width.</summary>
    private const int DrawsInRow = 64;

    private readonly Lazy<double[]> _deviations = new(() => Sorted(rows, draws, offset: 0));
    private readonly Lazy<double[]> _varianceRatios = new(() => Sorted(rows, draws, offset: 1));

    /// <summary>The draws are those of <see cref="BubbleConfidenceSet"/> with the same seed.</summary>
    public static Plan<SimulatedNull> Of(RootLaw root, int steps, int draws, long seed)
    {
        var (kernel, blockSize) = (new Kernel(root, steps, JobSeed.Stream(seed, RandomPurpose.Shocks)), Math.Max(1, 8192 / steps));
        return Plan.Replications("null", (draws + DrawsInRow - 1) / DrawsInRow, 2 * DrawsInRow, blockSize, () => LaneWidth.Widest(kernel))
            .Select(rows => new SimulatedNull(rows, draws));
    }

    public TailCounts AroundDeviation(double deviation) => Around(_deviations.Value, deviation);

    public TailCounts AroundVarianceRatio(double ratio) => Around(_varianceRatios.Value, ratio);

    private static double[] Sorted(ReplicationResults rows, int draws, int offset)
    {
        var sorted = new double[draws];
        for (var draw = 0; draw < draws; draw++)
            sorted[draw] = rows.Row(draw / DrawsInRow)[(2 * (draw % DrawsInRow)) + offset];
        Array.Sort(sorted);
        return sorted;
    }

    private static TailCounts Around(double[] sorted, double value)
    {
        int Leading(Func<double, bool> holds)
        {
            var (low, high) = (0, sorted.Length);
            while (low < high)
                (low, high) = (low + high) / 2 is var middle && holds(sorted[middle]) ? (middle + 1, high) : (low, middle);
            return low;
        }

        return new TailCounts(sorted.Length, [sorted.Length - Leading(draw => draw < value), Leading(draw => draw <= value)]);
    }

    private sealed class Kernel(RootLaw root, int steps, RandomStream shocks) : ILaneWork<ReplicationKernel>
    {
        public ReplicationKernel With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            var paths = new PathStatistics<TLane>(steps);
            return (row, outputs, cancellation) =>
            {
                for (var first = 0; first < DrawsInRow; first += TLane.Count)
                {
                    cancellation.ThrowIfCancellationRequested();
                    paths.Draw(shocks with { Draw = (row * DrawsInRow) + first });
                    var (deviation, ratio) = paths.Measure(root);
                    for (var lane = 0; lane < TLane.Count; lane++)
                        (outputs[2 * (first + lane)], outputs[(2 * (first + lane)) + 1]) = (deviation[lane], ratio[lane]);
                }

                return null;
            };
        }
    }
}

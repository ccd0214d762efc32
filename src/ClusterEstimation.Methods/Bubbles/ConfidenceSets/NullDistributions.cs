using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>Sets up the simulation of d* = ρ̂* − m under each cell. As m is common to both sides, d* ≥ d just when ρ̂* ≥ ρ̂.</summary>
internal static class NullDistributions
{
    /// <summary>N, the steps that stand in for continuous time in the asymptotic test.</summary>
    public const int DiffusionSteps = 1500;

    private const string StageName = "draws";
    private const int WidestLane = 8;

    /// <summary>The scale for which N steps span the model's T^(1−α) units of continuous time.</summary>
    public static double DiffusionScale(double scale, int length) => scale * DiffusionSteps / length;

    /// <summary>Any cells get the same draws, so a cell's p-value does not depend on the others.</summary>
    public static Plan<TestedCell[]> Test(BubbleConfidenceSetSettings settings, ObservedSeries observed, Cell[] cells, long seed)
    {
        var scale = PortableMath.Pow(observed.Length, settings.Alpha);
        if (!settings.IsBootstrap)
            return FromModel(settings, observed, cells, scale, JobSeed.Stream(seed, RandomPurpose.Shocks));

        // The bootstraps see (φ, λ) through m alone, so each distinct m is simulated once.
        double[] line = [.. cells.Select(cell => cell.Root(scale).Mean).Distinct().Order()];
        return FromResiduals(settings.Test, observed, line, settings.Draws, JobSeed.Stream(seed, RandomPurpose.Bootstrap)).Select(counts =>
            Array.ConvertAll(cells, cell => TestedCell.Of(cell, settings, counts, Array.BinarySearch(line, cell.Root(scale).Mean), variance: null)));
    }

    /// <summary>One of the three bootstraps, at each of some mean roots.</summary>
    public static Plan<TailCounts> FromResiduals(BubbleTest test, ObservedSeries observed, double[] meanRoots, int draws, RandomStream stream)
    {
        PathCell[] cells = [.. meanRoots.Select(m => new PathCell(m, observed.Root))];
        var block = test == BubbleTest.Entropy ? EntropyBlock(cells.Length, observed.Length) : VectorBlock(cells.Length, observed.Length);
        ILaneWork<GridBootstrapKernel> kernel = test == BubbleTest.Entropy
            ? new EntropyKernel(cells, observed.Scaled, Math.Min(block.Draws, draws), stream)
            : new ResidualKernel(cells, observed.Scaled, wild: test == BubbleTest.Wild, stream);
        return Plan.GridBootstrap(StageName, new(cells.Length, draws), block, () => LaneWidth.Widest(kernel));
    }

    private static Plan<TestedCell[]> FromModel(BubbleConfidenceSetSettings settings, ObservedSeries observed, Cell[] cells, double scale, RandomStream shocks)
    {
        var limit = settings.Test == BubbleTest.Asymptotic;
        var (steps, size) = (limit ? DiffusionSteps : observed.Length, new GridSize(cells.Length, settings.Draws));
        var roots = Array.ConvertAll(cells, cell => cell.Root(limit ? DiffusionScale(scale, observed.Length) : scale));

        // In the limit, N d* is compared with T d.
        PathCell[] paths = [.. cells.Zip(roots, (cell, root) => new PathCell(
            PortableMath.Exp(root.Drift), limit ? root.Mean + ((observed.Root - cell.Root(scale).Mean) * observed.Length / steps) : observed.Root))];

        // A path's scale grows as the root of its steps, and its first value must keep pace.
        double? first = settings.Start == BubbleStart.FirstValue
            ? observed.Fit.FirstInDeviations * Math.Sqrt((double)steps / observed.Length)
            : null;
        Plan<TailCounts> Count(string name, ILaneWork<GridBootstrapKernel> kernel) =>
            Plan.GridBootstrap(name, size, VectorBlock(cells.Length, steps), () => LaneWidth.Widest(kernel));
        var volatilities = Array.ConvertAll(roots, root => root.Volatility);
        return
            from root in Count(StageName, new ModelKernel(paths, volatilities, steps, shocks, first))
            from variance in OptionalPlan.When(settings.SecondStatistic, () => Count(
                "second statistic", new VarianceRatioKernel(roots, observed.VarianceRatio, steps, shocks, first)))
            select cells.Select((cell, row) => TestedCell.Of(cell, settings, root, row, variance)).ToArray();
    }

    /// <summary>About 2^27 steps, some ten milliseconds, with enough cells that drawing their common shocks is a small part of it.</summary>
    private static GridSize VectorBlock(int cells, int steps)
    {
        var group = EvenGroup(cells, most: Math.Clamp((1 << 24) / steps, 256, 16384));
        return new(group, WholeLanes((1L << 27) / ((long)group * steps), most: 1024));
    }

    /// <summary>Enough cells to repay sorting each draw's uniforms, and enough draws to repay sorting each cell's residuals.</summary>
    private static GridSize EntropyBlock(int cells, int steps) =>
        new(EvenGroup(cells, most: Math.Clamp((1 << 21) / steps, 8, 128)), WholeLanes((1 << 18) / steps, most: 512));

    private static int EvenGroup(int cells, int most) => (int)Math.Ceiling(cells / Math.Ceiling(cells / (double)most));

    private static int WholeLanes(long draws, int most) => (int)Math.Clamp(draws / WidestLane * WidestLane, WidestLane, most);
}

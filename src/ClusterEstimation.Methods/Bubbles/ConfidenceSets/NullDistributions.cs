using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>The counts of a grid bootstrap, and for each cell of the grid the row of them that is its own.</summary>
internal sealed record CellTests(TailCounts Counts, int[] RowOfCell);

/// <summary>Sets up the simulation of d* = ρ̂* − m under each cell. As m is common to both sides, d* ≥ d just when ρ̂* ≥ ρ̂.</summary>
internal static class NullDistributions
{
    /// <summary>N, the steps that stand in for continuous time in the asymptotic test.</summary>
    private const int DiffusionSteps = 1500;

    private const string StageName = "draws";
    private const int WidestLane = 8;

    /// <summary>The scale for which N steps span the model's T^(1−α) units of continuous time.</summary>
    public static double DiffusionScale(double scale, int length) => scale * DiffusionSteps / length;

    public static Plan<CellTests> Simulate(BubbleConfidenceSetSettings settings, ObservedSeries observed, CellGrid grid, long seed) =>
        settings.IsBootstrap
            ? FromResiduals(settings, observed, grid, new RandomStream(seed, RandomPurpose.Bootstrap))
            : FromModel(settings, observed, grid, new RandomStream(seed, RandomPurpose.Shocks));

    private static Plan<CellTests> FromModel(BubbleConfidenceSetSettings settings, ObservedSeries observed, CellGrid grid, RandomStream shocks)
    {
        var limit = settings.Test == BubbleTest.Asymptotic;
        var (steps, scale) = limit ? (DiffusionSteps, DiffusionScale(grid.Scale, observed.Length)) : (observed.Length, grid.Scale);
        var (cells, volatilities) = (new PathCell[grid.Count + 1], new double[grid.Count + 1]);
        foreach (var cell in grid.CellsAndRandomWalk)
        {
            var root = RootLaw.Localised(grid.Phi(cell), grid.Lambda(cell), scale);

            // In the limit, N d* is compared with T d.
            var threshold = limit ? root.Mean + ((observed.Root - grid.MeanRoot(cell)) * observed.Length / steps) : observed.Root;
            (cells[cell], volatilities[cell]) = (new PathCell(PortableMath.Exp(root.Drift), threshold), root.Volatility);
        }

        var kernel = new ModelKernel(cells, volatilities, steps, shocks);
        return Plan.GridBootstrap(StageName, new(cells.Length, settings.Draws), VectorBlock(cells.Length, steps), () => LaneWidth.Widest(kernel))
            .Select(counts => new CellTests(counts, [.. grid.CellsAndRandomWalk]));
    }

    /// <summary>The bootstraps see (φ, λ) through m alone, so each distinct m is simulated once.</summary>
    private static Plan<CellTests> FromResiduals(BubbleConfidenceSetSettings settings, ObservedSeries observed, CellGrid grid, RandomStream stream)
    {
        double[] line = [.. grid.CellsAndRandomWalk.Select(grid.MeanRoot).Distinct().Order()];
        PathCell[] cells = [.. line.Select(m => new PathCell(m, observed.Root))];
        var entropy = settings.Test == BubbleTest.Entropy;
        var block = entropy ? EntropyBlock(cells.Length, observed.Length) : VectorBlock(cells.Length, observed.Length);
        ILaneWork<GridBootstrapKernel> kernel = entropy
            ? new EntropyKernel(cells, observed.Scaled, block.Draws, stream)
            : new ResidualKernel(cells, observed.Scaled, wild: settings.Test == BubbleTest.Wild, stream);
        return Plan.GridBootstrap(StageName, new(cells.Length, settings.Draws), block, () => LaneWidth.Widest(kernel))
            .Select(counts => new CellTests(counts, [.. grid.CellsAndRandomWalk.Select(cell => Array.BinarySearch(line, grid.MeanRoot(cell)))]));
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

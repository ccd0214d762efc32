using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>supF of z* = the demeaned z with a random sign for each cell, demeaned again: Mayer and Massmann (2023), Corollary 3.</summary>
internal static class WildBootstrap
{
    /// <summary>The forecasts are demeaned, so demeaning z* again changes only z*′z*.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw<TLane>(
        PanelShape shape, Effects effects, SignedSums<TLane> signed, RandomStream first, Projection[] grid, Span<double> statistics, CancellationToken cancellation)
        where TLane : unmanaged, ILane<TLane>
    {
        var (tiles, draws, total) = (signed.Tiles, statistics.Length, 0.0);
        foreach (var value in signed.Z)
            total += value * value;
        var cross = signed.Sums.Span;
        Span<double> inPeriod = stackalloc double[draws], removed = stackalloc double[draws];
        tiles.Draw(first, draws, tiles.Tiles.Length);
        cross.Clear();
        for (var period = 0; period < shape.Periods.Length; period++)
        {
            cancellation.ThrowIfCancellationRequested();
            inPeriod.Clear();
            for (var tile = tiles.Starts[period]; tile < tiles.Starts[period + 1]; tile++)
            {
                signed.Add(tiles.Tiles[tile], tiles.Words(tile, draws), squares: false, cross);
                signed.AddPlain(tiles.Tiles[tile], tiles.Words(tile, draws), inPeriod);
            }

            for (var draw = 0; draw < draws; draw++)
                removed[draw] += inPeriod[draw] * inPeriod[draw] / (shape.Starts[period + 1] - shape.Starts[period]);
        }

        for (var draw = 0; draw < draws; draw++)
        {
            var explained = 0.0;
            for (var point = 0; point < grid.Length; point++)
                explained = Math.Max(explained, (grid[point] with { Cross = cross[SignedSums<TLane>.Index(draw, point / TLane.Count)][point % TLane.Count] }).Explained);
            var squares = total - (effects == Effects.Time ? removed[draw] : RemovedByCohort(shape, tiles, signed.Z, draw));
            statistics[draw] = squares > explained ? shape.Count * explained / (squares - explained) : double.PositiveInfinity;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RemovedByCohort(PanelShape shape, SignTiles tiles, double[] z, int draw)
    {
        var sums = new double[shape.Births.Length];
        for (var index = 0; index < tiles.Tiles.Length; index++)
        {
            var (cells, word) = (tiles.Tiles[index].Cells, tiles.Words(index, draw + 1)[draw] >> tiles.Tiles[index].FirstBit);
            for (var bit = 0; bit < cells.Length; bit++)
            {
                if (cells[bit] >= 0)
                    sums[shape.CohortOf[cells[bit]]] += (1 - (2 * (int)((word >> bit) & 1))) * z[cells[bit]];
            }
        }

        return sums.Select((sum, cohort) => sum * sum / shape.CellsOfCohort[cohort].Length).Sum();
    }
}

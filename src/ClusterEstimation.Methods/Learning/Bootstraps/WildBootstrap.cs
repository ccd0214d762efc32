using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>supF of z* = the demeaned z with a random sign for each cell, demeaned again: Mayer and Massmann (2023), Corollary 3.</summary>
/// <remarks>
/// The forecasts are demeaned, so demeaning z* again changes only z*′z*. Sums over cells are in single precision, the data's too. That
/// moves a statistic by some 1e-6 of itself, where the grid moves it by up to 1e-2, and the statistics are only ranked.
/// </remarks>
internal sealed class WildBootstrap<TLane>(PanelShape shape, Effects effects, SignTiles tiles, double[] z, WildTerms<TLane> terms)
    where TLane : unmanaged, ILane<TLane>
{
    private const int Points = PanelKernel.GridPoints;

    /// <summary>With a smaller share of z*′z* left, a draw's statistic would be rounding. It counts as infinite, which can only raise the p-value.</summary>
    private const double Vanishing = 1e-10;

    private readonly SignTable<Singles> _table = new();

    /// <summary>For each draw and γ of the grid.</summary>
    private readonly AlignedLanes<Singles> _correlations = new(SignTiles.MostDraws * Points / Singles.Count);

    /// <summary>For each draw: the sum of z* in a period over the length of z, and the share of z*′z* that the periods' means take.</summary>
    private readonly Vector256<float>[] _inPeriod = new Vector256<float>[SignTiles.MostDraws / 8], _removed = new Vector256<float>[SignTiles.MostDraws / 8];

    private readonly double[] _inGroup = new double[effects == Effects.Time ? shape.Periods.Length : shape.Births.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(RandomStream first, Span<double> statistics, CancellationToken cancellation)
    {
        var draws = statistics.Length;
        tiles.Draw<TLane>(first, draws, tiles.Tiles.Length * SignTiles.Size);
        _correlations.Span.Clear();
        Array.Clear(_removed);
        for (var period = 0; period < shape.Periods.Length; period++)
        {
            cancellation.ThrowIfCancellationRequested();
            AddPeriod(period, draws);
        }

        for (var draw = 0; draw < draws; draw++)
        {
            var largest = 0.0;
            foreach (var correlation in MemoryMarshal.Cast<double, float>(_correlations.Numbers).Slice(draw * Points, Points))
                largest = double.MaxNative(largest, Math.Abs(correlation));

            // Where the means take most, single precision leaves too few digits of the rest.
            var (explained, squares) = (largest * largest, effects == Effects.Time && _removed[draw / 8][draw % 8] is < 0.5f and var removed
                ? 1.0 - removed
                : ShareLeft(draw));
            statistics[draw] = squares > Math.Max(explained, Vanishing) ? shape.Count * explained / (squares - explained) : double.PositiveInfinity;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPeriod(int period, int draws)
    {
        Span<Vector256<float>> inPeriod = _inPeriod, removed = _removed;
        var scale = 1 / Math.Sqrt(terms.Total);
        inPeriod.Clear();
        for (var tile = tiles.Starts[period]; tile < tiles.Starts[period + 1]; tile++)
        {
            var signs = tiles.From(tile * SignTiles.Size, draws);
            var cells = tiles.Tiles[tile].Cells;
            terms.Tabulate(cells, period, _table);
            _table.AddTo(_correlations.Span, signs, cells.Length);
            signs.AddRoughSums(cells, z, scale, inPeriod);
        }

        var share = 1f / (shape.Starts[period + 1] - shape.Starts[period]);
        for (var i = 0; i < removed.Length; i++)
            removed[i] += inPeriod[i] * inPeriod[i] * share;
    }

    /// <summary>The share of z*′z* that is left once the means are taken out, in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ShareLeft(int draw)
    {
        var (byPeriod, removed) = (effects == Effects.Time, 0.0);
        Array.Clear(_inGroup);
        for (var index = 0; index < tiles.Tiles.Length; index++)
        {
            var signs = tiles.From(index * SignTiles.Size, draw + 1);
            var (cells, word, groupOf) = (tiles.Tiles[index].Cells, signs.Words[draw] >> signs.FirstBit, byPeriod ? shape.PeriodOf : shape.CohortOf);
            for (var bit = 0; bit < cells.Length; bit++)
            {
                if (cells[bit] >= 0)
                    _inGroup[groupOf[cells[bit]]] += (1 - (2 * (int)((word >> bit) & 1))) * z[cells[bit]];
            }
        }

        for (var group = 0; group < _inGroup.Length; group++)
            removed += _inGroup[group] * _inGroup[group] / (byPeriod ? shape.Starts[group + 1] - shape.Starts[group] : shape.CellsOfCohort[group].Length);
        return 1 - (removed / terms.Total);
    }
}

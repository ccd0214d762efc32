using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>supF of z* = the demeaned z with a random sign for each cell, demeaned again: Mayer and Massmann (2023), Corollary 3.</summary>
/// <remarks>
/// The forecasts are demeaned, so demeaning z* again changes only z*′z*. The correlations of a and z* are added up in single precision, the data's too. That
/// moves a statistic by some 1e-6 of itself, where the grid moves it by up to 1e-2, and the statistics are only ranked.
/// </remarks>
internal sealed class WildBootstrap<TLane>(PanelShape shape, Effects effects, SignedSums<TLane> signed)
    where TLane : unmanaged, ILane<TLane>
{
    private const int Points = PanelKernel.GridPoints;

    private readonly SignTable<Singles> _table = new();

    /// <summary>For each γ of the grid: the terms of each place of a tile, and each draw's correlation.</summary>
    private readonly AlignedLanes<Singles> _terms = new(SignTiles.Size * Points / Singles.Count), _correlations = new(SignTiles.MostDraws * Points / Singles.Count);

    /// <summary>For each γ, what makes a′z a correlation.</summary>
    private readonly AlignedLanes<TLane> _scales = new(Points / TLane.Count);

    /// <summary>For each draw: the sum of z* in a period, and what the periods' means take from z*′z*.</summary>
    private readonly AlignedLanes<TLane> _inPeriod = new(SignTiles.MostDraws / TLane.Count), _removed = new(SignTiles.MostDraws / TLane.Count);

    private readonly double[] _inCohort = new double[shape.Births.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(RandomStream first, Projection[] grid, Span<double> statistics, CancellationToken cancellation)
    {
        var (draws, total) = (statistics.Length, 0.0);
        foreach (var value in signed.Z)
            total += value * value;
        for (var point = 0; point < Points; point++)
            _scales.Numbers[point] = grid[point].Squares > 0 ? 1 / (Math.Sqrt(grid[point].Squares) * Math.Sqrt(total)) : 0;
        signed.Tiles.Draw<TLane>(first, draws, signed.Tiles.Tiles.Length * SignTiles.Size);
        _correlations.Span.Clear();
        _removed.Span.Clear();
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
            var (explained, squares) = (largest * largest, 1 - ((effects == Effects.Time ? _removed.Numbers[draw] : RemovedByCohort(draw)) / total));
            statistics[draw] = squares > explained ? shape.Count * explained / (squares - explained) : double.PositiveInfinity;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPeriod(int period, int draws)
    {
        var tiles = signed.Tiles;
        Span<TLane> inPeriod = _inPeriod.Span, removed = _removed.Span;
        inPeriod.Clear();
        for (var tile = tiles.Starts[period]; tile < tiles.Starts[period + 1]; tile++)
        {
            var signs = tiles.From(tile * SignTiles.Size, draws);
            signed.Select(tiles.Tiles[tile]);
            Tabulate(signed.Places);
            _table.AddTo(_correlations.Span, signs, signed.Places.Length);
            signed.AddPlain(signs, inPeriod);
        }

        var share = TLane.Of(1.0 / (shape.Starts[period + 1] - shape.Starts[period]));
        for (var i = 0; i < removed.Length; i++)
            removed[i] += inPeriod[i] * inPeriod[i] * share;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Tabulate(ReadOnlySpan<(int Cell, double Z)> places)
    {
        const int Columns = SignTable<Singles>.Columns;
        for (var plane = 0; plane < signed.Planes.Length; plane++)
        {
            var beliefs = signed.Planes[plane].Span;
            var scale = _scales.Span[plane];
            ref var term = ref MemoryMarshal.Cast<double, float>(_terms.Numbers)[plane * TLane.Count];
            foreach (ref readonly var place in places)
            {
                TLane.StoreSingles(beliefs[place.Cell] * scale * TLane.Of(place.Z), ref term);
                term = ref Unsafe.Add(ref term, Points);
            }
        }

        for (var first = 0; first < places.Length; first += 4)
        {
            var terms = _terms.Span.Slice(first * Columns, 4 * Columns);
            ref var entries = ref _table.At(first);
            for (var column = 0; column < Columns; column++)
            {
                SignTable<Singles>.Tabulate(
                    ref Unsafe.Add(ref entries, column), terms[column], terms[Columns + column], terms[(2 * Columns) + column], terms[(3 * Columns) + column]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RemovedByCohort(int draw)
    {
        var (tiles, z, removed) = (signed.Tiles.Tiles, signed.Z, 0.0);
        Array.Clear(_inCohort);
        for (var index = 0; index < tiles.Length; index++)
        {
            var signs = signed.Tiles.From(index * SignTiles.Size, draw + 1);
            var (cells, word) = (tiles[index].Cells, signs.Words[draw] >> signs.FirstBit);
            for (var bit = 0; bit < cells.Length; bit++)
            {
                if (cells[bit] >= 0)
                    _inCohort[tiles[index].FirstCohort + bit] += (1 - (2 * (int)((word >> bit) & 1))) * z[cells[bit]];
            }
        }

        for (var cohort = 0; cohort < _inCohort.Length; cohort++)
            removed += _inCohort[cohort] * _inCohort[cohort] / shape.CellsOfCohort[cohort].Length;
        return removed;
    }
}

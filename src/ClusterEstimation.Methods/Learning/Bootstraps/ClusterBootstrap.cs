using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>
/// The largest two-way clustered t² on the grid, for z* = v z − μ: a random sign v for each cohort, less the period's mean μ under time effects.
/// </summary>
/// <remarks>
/// A cluster's score is its a′z* less β* times its a′a. So each of the three variances is a quadratic in β*, whose coefficients are gathered before β* is
/// known.
/// </remarks>
internal sealed class ClusterBootstrap<TLane>(PanelShape shape, Effects effects, SignTiles tiles, double[] z, AlignedLanes<TLane>[] planes)
    where TLane : unmanaged, ILane<TLane>
{
    private const int Draws = SignTiles.MostDraws;

    private readonly SignedSums<TLane> _signed = new(planes, z);
    private readonly AlignedLanes<TLane> _inPeriod = SignedSums<TLane>.NewSums(), _weighted = SignedSums<TLane>.NewSums();

    /// <summary>For each draw and γ: a′z*, and the constant and minus half the linear coefficient of the variance.</summary>
    private readonly AlignedLanes<TLane> _cross = SignedSums<TLane>.NewSums(), _constant = SignedSums<TLane>.NewSums(), _linear = SignedSums<TLane>.NewSums();

    /// <summary>For each γ, the parts that no draw changes.</summary>
    private readonly TLane[] _sharedConstant = new TLane[planes.Length], _quadratic = new TLane[planes.Length];

    /// <summary>μ, by period and draw.</summary>
    private readonly double[] _means = new double[shape.Periods.Length * Draws];

    private readonly AlignedLanes<TLane> _ofCohort = new(shape.CellsOfCohort.Max(cells => cells.Length));
    private readonly int[] _meansOfCohort = new int[shape.CellsOfCohort.Max(cells => cells.Length)];
    private readonly AlignedLanes<TLane> _pulled = new(Draws);
    private readonly TLane _cellFactor = TLane.Of(LearningEstimator.Adjustment(shape.Count));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(RandomStream first, Projection[] grid, Span<double> statistics, CancellationToken cancellation)
    {
        var draws = statistics.Length;
        tiles.Draw<TLane>(first, draws, shape.Births.Length);
        foreach (var sums in (AlignedLanes<TLane>[])[_cross, _constant, _linear])
            sums.Span.Clear();
        Array.Clear(_sharedConstant);
        Array.Clear(_quadratic);
        for (var period = 0; period < shape.Periods.Length; period++)
        {
            cancellation.ThrowIfCancellationRequested();
            AddPeriod(period, draws);
        }

        for (var plane = 0; plane < planes.Length; plane++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var cohort = 0; cohort < shape.Births.Length; cohort++)
                AddCohort(cohort, plane, draws);
        }

        statistics.Clear();
        for (var point = 0; point < grid.Length; point++)
        {
            var (plane, lane) = Math.DivRem(point, TLane.Count);
            for (var draw = 0; draw < draws; draw++)
            {
                var at = SignedSums<TLane>.Index(draw, plane);
                var (cross, beta) = (_cross.Span[at][lane], _cross.Span[at][lane] / grid[point].Squares);
                var variance =
                    _sharedConstant[plane][lane] + _constant.Span[at][lane] + (beta * ((beta * _quadratic[plane][lane]) - (2 * _linear.Span[at][lane])));
                statistics[draw] = variance > 0 ? Math.Max(statistics[draw], cross * cross / variance) : statistics[draw];
            }
        }
    }

    /// <summary>Σ a μ over a cohort's cells, for eight draws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Pull(ReadOnlySpan<TLane> beliefs, ReadOnlySpan<int> offsets, ref double means, Span<TLane> sums)
    {
        offsets = offsets[..beliefs.Length];
        TLane s0 = TLane.Of(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
        for (var i = 0; i < beliefs.Length; i++)
        {
            var a = beliefs[i];
            ref var mean = ref Unsafe.Add(ref means, offsets[i]);
            s0 = TLane.MultiplyAdd(a, TLane.Of(mean), s0);
            s1 = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref mean, 1)), s1);
            s2 = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref mean, 2)), s2);
            s3 = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref mean, 3)), s3);
            s4 = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref mean, 4)), s4);
            s5 = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref mean, 5)), s5);
            s6 = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref mean, 6)), s6);
            s7 = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref mean, 7)), s7);
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPeriod(int period, int draws)
    {
        var (from, to) = (shape.Starts[period], shape.Starts[period + 1]);
        Span<TLane> inPeriod = _inPeriod.Span, weighted = _weighted.Span, cross = _cross.Span, constant = _constant.Span, linear = _linear.Span;
        var means = _means.AsSpan(period * Draws, Draws);
        inPeriod.Clear();
        weighted.Clear();
        means.Clear();
        foreach (var tile in tiles.Tiles.AsSpan(tiles.Starts[period]..tiles.Starts[period + 1]))
        {
            var signs = tiles.From(tile.FirstCohort, draws);
            _signed.Add(tile.Cells, signs, squares: false, inPeriod);
            if (effects != Effects.Time)
                continue;
            _signed.Add(tile.Cells, signs, squares: true, weighted);
            signs.AddSums(tile.Cells, z, MemoryMarshal.Cast<double, TLane>(means));
        }

        foreach (ref var mean in means)
            mean /= to - from;
        var factor = TLane.Of(LearningEstimator.Adjustment(shape.Periods.Length));
        for (var plane = 0; plane < planes.Length; plane++)
        {
            TLane squares = TLane.Of(0), cubes = squares, fourths = squares, products = squares;
            var beliefs = planes[plane].Span;
            for (var cell = from; cell < to; cell++)
            {
                TLane a = beliefs[cell], square = a * a, product = a * TLane.Of(z[cell]);
                (squares, cubes) = (squares + square, TLane.MultiplyAdd(square, a, cubes));
                (fourths, products) = (TLane.MultiplyAdd(square, square, fourths), TLane.MultiplyAdd(product, product, products));
            }

            _sharedConstant[plane] -= _cellFactor * products;
            _quadratic[plane] += (factor * squares * squares) - (_cellFactor * fourths);
            for (var draw = 0; draw < draws; draw++)
            {
                var at = SignedSums<TLane>.Index(draw, plane);
                TLane score = inPeriod[at], scaled = factor * score, mean = TLane.Of(means[draw]), cellMean = _cellFactor * mean;
                cross[at] += score;
                constant[at] += (scaled * score) + (cellMean * (weighted[at] + weighted[at] - (mean * squares)));
                linear[at] += (scaled * squares) + (cellMean * cubes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCohort(int cohort, int plane, int draws)
    {
        var cells = shape.CellsOfCohort[cohort];
        Span<TLane> beliefs = planes[plane].Span, own = _ofCohort.Span[..cells.Length], pulled = _pulled.Span, constant = _constant.Span, linear = _linear.Span;
        TLane cross = TLane.Of(0), squares = cross, cubes = cross;
        for (var i = 0; i < cells.Length; i++)
        {
            TLane a = own[i] = beliefs[cells[i]], product = a * TLane.Of(z[cells[i]]);
            (cross, squares, cubes) = (cross + product, TLane.MultiplyAdd(a, a, squares), TLane.MultiplyAdd(a * a, product, cubes));
            _meansOfCohort[i] = shape.PeriodOf[cells[i]] * Draws;
        }

        // Each period has room for a whole number of eights.
        for (var first = 0; effects == Effects.Time && first < draws; first += 8)
            Pull(own, _meansOfCohort, ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_means), first), pulled.Slice(first, 8));

        var factor = TLane.Of(LearningEstimator.Adjustment(shape.Births.Length));
        var signs = tiles.From(cohort, draws);
        _quadratic[plane] += factor * squares * squares;
        cubes *= _cellFactor;
        for (var draw = 0; draw < draws; draw++)
        {
            var at = SignedSums<TLane>.Index(draw, plane);
            TLane sign = TLane.OfBits(signs.Words[draw] >> signs.FirstBit << 63), score = (cross ^ sign) - pulled[draw], scaled = factor * score;
            constant[at] = TLane.MultiplyAdd(scaled, score, constant[at]);
            linear[at] += (scaled * squares) - (cubes ^ sign);
        }
    }
}

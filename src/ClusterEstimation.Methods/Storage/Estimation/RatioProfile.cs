using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>The exact minimum over p* and γ, at a given λ, of Σ (y_t − γ min(1, λ^t p*/P_t))².</summary>
/// <remarks>
/// With w_t ∝ λ^t/P_t and the ceiling c ∝ 1/p*, the sum is Σy² − N²/D for N = Σ y min(w, c) and D = Σ min(w, c)². Between neighbouring values
/// of w the best c has a closed form, so a sort would solve it. Only the few promising <see cref="CeilingBins"/> are sorted.
/// Vectors here are four doubles on every CPU, so their width cannot change a sum.
/// </remarks>
internal sealed class RatioProfile : IProfile
{
    private const int MostToInsert = 24;

    private readonly PriceSample _sample;
    private readonly AlignedLanes<Vector256<double>> _atNoDrift;
    private readonly AlignedLanes<Vector256<double>> _w;

    // Each row's (y, 1, y, 1) times its weight. Times (w, w², 1, 1), these add up to (Σyw, Σw², Σy, the count).
    private readonly Vector256<double>[] _rows;
    private readonly AlignedLanes<Vector256<double>> _termsAtNoDrift;
    private readonly CeilingBins _bins;
    private readonly double[] _sortedW;
    private readonly int[] _sortedRows;
    private Vector256<double> _total;

    public RatioProfile(PriceSample sample)
    {
        var padded = (sample.Count + CeilingBins.RowMultiple - 1) / CeilingBins.RowMultiple * CeilingBins.RowMultiple;
        (_sample, _bins) = (sample, new CeilingBins(padded, mostBins: (int)(15 * Math.Sqrt(sample.Count)) + 8));
        (_atNoDrift, _w, _rows) = (new(padded / 4), new(padded / 4), new Vector256<double>[padded]);
        (_termsAtNoDrift, _sortedW, _sortedRows) = (new(padded), new double[padded + 1], new int[padded]);
    }

    public double Noise => _sample.RatioDeviation;

    /// <summary>Takes up the sample as it is now, with a weight for each row; with none, all are 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> weights = default)
    {
        // The rows that pad the sample to whole vectors have no weight.
        var n = _sample.Count;
        var w = _atNoDrift.Numbers;
        for (var i = 0; i < n; i++)
        {
            _rows[i] = Vector256.Create(_sample.Ratios[i], 1, _sample.Ratios[i], 1) * (weights.IsEmpty ? 1 : weights[i]);
            w[i] = -_sample.Residuals[i];
        }

        w[n..].Fill(w[n - 1]);
        PortableMath.ExpInPlace(w);
        var terms = _termsAtNoDrift.Span;
        var total = Vector256<double>.Zero;
        for (var i = 0; i < n; i++)
            total += terms[i] = Term(_rows[i], w[i]);
        _total = total;
    }

    public ProfilePoint At(double drift) => BestBelow(drift, cap: 0);

    public double ValueAt(double drift, double cap) => BestBelow(drift, double.MinNative(cap, 0)).Value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ProfilePoint BestBelow(double drift, double cap)
    {
        var step = PortableMath.Exp(drift / _sample.Count);
        var (least, most) = Detrend(step);
        var best = new ProfilePoint(cap, least, 0);
        foreach (var bin in _bins.Promising(_w.Numbers, least, most, _termsAtNoDrift.Span, step, _total, gainToBeat: -cap))
            Refine(bin, ref best);
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Term(Vector256<double> row, double w)
    {
        var (all, one) = (Vector256.Create(w), Vector256<double>.One);
        return row * Vector256.ConditionalSelect(Vector256.Create(-1, -1, 0, 0L).AsDouble(), all, one)
            * Vector256.ConditionalSelect(Vector256.Create(0, -1, 0, 0L).AsDouble(), all, one);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Least, double Most) Detrend(double step)
    {
        // Two chains of products, since each link waits for the last.
        var (even, four) = (Vector256.Create(1, step, step * step, step * step * step), step * step * (step * step));
        var (odd, stride) = (even * four, Vector256.Create(four * four));
        var (least, most) = (Vector256.Create(double.MaxValue), Vector256<double>.Zero);
        Span<Vector256<double>> source = _atNoDrift.Span, w = _w.Span;
        for (var i = 1; i < w.Length; i += 2, even *= stride, odd *= stride)
        {
            var (a, b) = (w[i - 1] = source[i - 1] * even, w[i] = source[i] * odd);
            (least, most) = (Vector256.MinNative(least, Vector256.MinNative(a, b)), Vector256.MaxNative(most, Vector256.MaxNative(a, b)));
        }

        return (
            double.MinNative(double.MinNative(least[0], least[1]), double.MinNative(least[2], least[3])),
            double.MaxNative(double.MaxNative(most[0], most[1]), double.MaxNative(most[2], most[3])));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refine(int bin, ref ProfilePoint best)
    {
        var count = Sort(bin);
        var (below, previous, gain) = (_bins.Below(bin), _bins.LowerEdge(bin), -best.Value);
        var (yw, ww, y, m) = (below[0], below[1], _total[2] - below[2], _total[3] - below[3]);
        _sortedW[count] = _bins.LowerEdge(bin + 1);
        for (var i = 0; i <= count; i++)
        {
            // With no row above, y holds only rounding, which a large c would magnify.
            if (m == 0)
                return;
            var c = _sortedW[i];
            if ((yw * m * previous <= y * ww) & (y * ww < yw * m * c) && (yw * yw / ww) + (y * y / m) is var between && between > gain)
                (gain, best) = (between, new ProfilePoint(-between, y * ww / (yw * m), y / m));
            if (i == count)
                return;

            var (numerator, denominator) = (yw + (y * c), ww + (m * c * c));
            if (numerator * numerator > gain * denominator)
            {
                gain = numerator * numerator / denominator;
                best = new ProfilePoint(-gain, c, numerator * c / denominator);
            }

            var (ratio, weight) = (_rows[_sortedRows[i]][0], _rows[_sortedRows[i]][1]);
            (yw, ww, y, m, previous) = (yw + (ratio * c), ww + (weight * c * c), y - ratio, m - weight, c);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sort(int bin)
    {
        var (w, rows, count) = (_sortedW, _sortedRows, 0);
        var unsorted = _w.Numbers;
        for (var row = _bins.FirstRow(bin); row >= 0; row = _bins.RowAfter(row), count++)
        {
            var (value, place) = (unsorted[row], count);
            for (; place is > 0 and < MostToInsert && w[place - 1] > value; place--)
                (w[place], rows[place]) = (w[place - 1], rows[place - 1]);
            (w[place], rows[place]) = (value, row);
        }

        if (count > MostToInsert)
            Array.Sort(w, rows, 0, count);
        return count;
    }
}

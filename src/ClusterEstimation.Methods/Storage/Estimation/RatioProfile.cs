using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>The exact minimum over p* and γ, at a given λ, of Σ (y_t − γ min(1, λ^t p*/P_t))².</summary>
/// <remarks>
/// With w_t ∝ λ^t/P_t and the ceiling c ∝ 1/p*, the sum is Σy² − N²/D for N = Σ y min(w, c) and D = Σ min(w, c)². Between neighbouring values
/// of w the best c has a closed form, so a sort would solve it. Instead rows are summed in bins of w, which gives N and D at the edges and
/// a bound on N²/D between them; only the few bins whose bound beats the best edge are sorted.
/// Vectors here are four doubles on every CPU, so their width cannot change a sum.
/// </remarks>
internal sealed class RatioProfile : IProfile
{
    private const int Lanes = 4;
    private const int MostToInsert = 24;
    private const double RoundingAllowance = 1 - 1e-12;

    private readonly PriceSample _sample;
    private readonly double[] _atNoDrift;
    private readonly double[] _w;

    // Each row's (y, 1, y, 1) times its weight. Times (w, w², 1, 1), these add up to (Σyw, Σw², Σy, the count).
    private readonly Vector256<double>[] _rows;
    private readonly Vector256<double>[] _sums;
    private readonly Edge[] _edges;

    // Each bin's rows, as a linked list.
    private readonly int[] _first;
    private readonly int[] _next;

    private readonly double[] _sortedW;
    private readonly int[] _sortedRows;
    private readonly int _mostBins;

    public RatioProfile(PriceSample sample)
    {
        var (n, padded) = (sample.Count, (sample.Count + Lanes - 1) / Lanes * Lanes);
        (_sample, _mostBins) = (sample, (int)(5 * Math.Sqrt(n)) + 8);
        (_atNoDrift, _w, _rows, _next) = (new double[padded], new double[padded], new Vector256<double>[n], new int[n]);
        (_sums, _edges, _first) = (new Vector256<double>[_mostBins + 1], new Edge[_mostBins + 1], new int[_mostBins + 1]);
        (_sortedW, _sortedRows) = (new double[n], new int[n]);
    }

    public double Noise => _sample.RatioDeviation;

    /// <summary>Takes up the sample as it is now, with a weight for each row; with none, all are 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> weights = default)
    {
        for (var i = 0; i < _rows.Length; i++)
        {
            _rows[i] = Vector256.Create(_sample.Ratios[i], 1, _sample.Ratios[i], 1) * (weights.IsEmpty ? 1 : weights[i]);
            _atNoDrift[i] = -_sample.Residuals[i];
        }

        _atNoDrift.AsSpan(_rows.Length).Fill(_atNoDrift[_rows.Length - 1]);
        PortableMath.ExpInPlace(_atNoDrift);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ProfilePoint At(double drift)
    {
        // The bits of a positive double rise nearly as its logarithm does, so their top part is a bin number, and the edges are exact.
        var (least, most) = Detrend(drift);
        var (origin, span) = (BitConverter.DoubleToInt64Bits(least), BitConverter.DoubleToInt64Bits(most) - BitConverter.DoubleToInt64Bits(least));
        var shift = 64 - BitOperations.LeadingZeroCount((ulong)(span / _mostBins));
        var bins = (int)(span >> shift) + 1;
        var total = Collect(origin, shift, bins);

        var (sums, edges, bestEdge) = (_sums, _edges, 0.0);
        for (var bin = 0; bin <= bins; bin++)
        {
            var (below, c) = (sums[bin], BitConverter.Int64BitsToDouble(origin + ((long)bin << shift)));
            var above = total - below;
            var (numerator, denominator) = (below[0] + (above[2] * c), below[1] + (above[3] * c * c));
            edges[bin] = new Edge(c, numerator, denominator, above[2], above[3]);
            bestEdge = double.MaxNative(bestEdge, numerator * numerator / denominator);
        }

        var best = new ProfilePoint(0, least, 0);
        for (var bin = 0; bin < bins; bin++)
        {
            if (MayReach(bestEdge * RoundingAllowance, edges[bin], edges[bin + 1]))
                Refine(bin, total, ref best);
        }

        return best;
    }

    /// <summary>
    /// Within a bin of width Δ, N exceeds its chord by at most Δ/4 times the bin's Σy, and D falls short of its chord by at most Δ²/4 for each row
    /// above the lower edge. The ratio of those bounds is convex in c, so it is largest at an edge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool MayReach(double gain, in Edge lower, in Edge upper)
    {
        var width = upper.Ceiling - lower.Ceiling;
        var (excess, shortfall) = (0.25 * width * (lower.RatiosAbove - upper.RatiosAbove), 0.25 * width * width * lower.RowsAbove);
        var (atLower, atUpper) = (lower.Numerator + excess, upper.Numerator + excess);
        return (atLower * atLower >= gain * (lower.Denominator - shortfall)) | (atUpper * atUpper >= gain * (upper.Denominator - shortfall));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Term(Vector256<double> row, double w)
    {
        var (all, one) = (Vector256.Create(w), Vector256<double>.One);
        return row * Vector256.ConditionalSelect(Vector256.Create(-1, -1, 0, 0L).AsDouble(), all, one)
            * Vector256.ConditionalSelect(Vector256.Create(0, -1, 0, 0L).AsDouble(), all, one);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Least, double Most) Detrend(double drift)
    {
        var step = PortableMath.Exp(drift / _rows.Length);
        var (trend, stride) = (Vector256.Create(1, step, step * step, step * step * step), Vector256.Create(step * step * (step * step)));
        var (least, most) = (Vector256.Create(double.MaxValue), Vector256<double>.Zero);
        var source = MemoryMarshal.Cast<double, Vector256<double>>(_atNoDrift.AsSpan());
        var w = MemoryMarshal.Cast<double, Vector256<double>>(_w.AsSpan());
        for (var i = 0; i < w.Length; i++, trend *= stride)
        {
            var four = w[i] = source[i] * trend;
            (least, most) = (Vector256.MinNative(least, four), Vector256.MaxNative(most, four));
        }

        return (
            double.MinNative(double.MinNative(least[0], least[1]), double.MinNative(least[2], least[3])),
            double.MaxNative(double.MaxNative(most[0], most[1]), double.MaxNative(most[2], most[3])));
    }

    /// <summary>Leaves in each place the sums of the bins before it, and gives the sums of all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> Collect(long origin, int shift, int bins)
    {
        var rows = _rows;
        Span<Vector256<double>> sums = _sums.AsSpan(0, bins + 1);
        Span<int> first = _first.AsSpan(0, sums.Length), next = _next.AsSpan(0, rows.Length);
        Span<double> w = _w.AsSpan(0, rows.Length);
        sums.Clear();
        first.Fill(-1);
        for (var i = 0; i < rows.Length; i++)
        {
            var bin = (int)((Unsafe.As<double, long>(ref w[i]) - origin) >> shift);
            sums[bin] += Term(rows[i], w[i]);
            (next[i], first[bin]) = (first[bin], i);
        }

        var total = Vector256<double>.Zero;
        foreach (ref var sum in sums)
            (sum, total) = (total, total + sum);
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refine(int bin, Vector256<double> total, ref ProfilePoint best)
    {
        var count = Sort(bin);
        var (below, previous) = (_sums[bin], _edges[bin].Ceiling);
        for (var i = 0; i <= count; i++)
        {
            var c = i < count ? _sortedW[i] : _edges[bin + 1].Ceiling;
            var above = total - below;
            var (yw, ww, y, m) = (below[0], below[1], above[2], above[3]);
            if ((yw * m * previous <= y * ww) & (y * ww < yw * m * c) && -((yw * yw / ww) + (y * y / m)) is var between && between < best.Value)
                best = new ProfilePoint(between, y * ww / (yw * m), y / m);
            if (i == count)
                return;

            var (numerator, denominator) = (yw + (y * c), ww + (m * c * c));
            if (numerator * numerator > -best.Value * denominator)
                best = new ProfilePoint(-numerator * numerator / denominator, c, numerator * c / denominator);
            (below, previous) = (below + Term(_rows[_sortedRows[i]], c), c);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sort(int bin)
    {
        var (w, rows, count) = (_sortedW, _sortedRows, 0);
        for (var row = _first[bin]; row >= 0; row = _next[row], count++)
        {
            var (value, place) = (_w[row], count);
            for (; place is > 0 and < MostToInsert && w[place - 1] > value; place--)
                (w[place], rows[place]) = (w[place - 1], rows[place - 1]);
            (w[place], rows[place]) = (value, row);
        }

        if (count > MostToInsert)
            Array.Sort(w, rows, 0, count);
        return count;
    }

    private readonly record struct Edge(double Ceiling, double Numerator, double Denominator, double RatiosAbove, double RowsAbove);
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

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
    private readonly AlignedVectors _termsAtNoDrift;
    private readonly AlignedVectors _sums;
    private readonly Edge[] _edges;
    private readonly int[] _alive;
    private readonly int[] _parts;

    // Each bin's rows, as a linked list.
    private readonly int[] _first;
    private readonly int[] _next;

    private readonly double[] _sortedW;
    private readonly int[] _sortedRows;
    private readonly int _mostBins;

    public RatioProfile(PriceSample sample)
    {
        var (n, padded) = (sample.Count, (sample.Count + Lanes - 1) / Lanes * Lanes);
        (_sample, _mostBins) = (sample, (int)(12 * Math.Sqrt(n)) + 8);
        (_atNoDrift, _w, _rows, _next) = (new double[padded], new double[padded], new Vector256<double>[padded], new int[padded]);
        (_sums, _edges, _first) = (new AlignedVectors(_mostBins + 1), new Edge[_mostBins + 1], new int[_mostBins + 1]);
        (_alive, _parts) = (new int[_mostBins + 1], new int[_mostBins + 1]);
        (_termsAtNoDrift, _sortedW, _sortedRows) = (new AlignedVectors(padded), new double[padded], new int[padded]);
    }

    public double Noise => _sample.RatioDeviation;

    /// <summary>Takes up the sample as it is now, with a weight for each row; with none, all are 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> weights = default)
    {
        // The rows that pad the sample to whole vectors have no weight.
        var n = _sample.Count;
        for (var i = 0; i < n; i++)
        {
            _rows[i] = Vector256.Create(_sample.Ratios[i], 1, _sample.Ratios[i], 1) * (weights.IsEmpty ? 1 : weights[i]);
            _atNoDrift[i] = -_sample.Residuals[i];
        }

        _atNoDrift.AsSpan(n).Fill(_atNoDrift[n - 1]);
        PortableMath.ExpInPlace(_atNoDrift);
        var terms = _termsAtNoDrift.Span;
        for (var i = 0; i < n; i++)
            terms[i] = Term(_rows[i], _atNoDrift[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ProfilePoint At(double drift)
    {
        // The bits of a positive double rise nearly as its logarithm does, so their top part is a bin number, and the edges are exact.
        var step = PortableMath.Exp(drift / _sample.Count);
        var (least, most) = Detrend(step);
        var (origin, span) = (BitConverter.DoubleToInt64Bits(least), BitConverter.DoubleToInt64Bits(most) - BitConverter.DoubleToInt64Bits(least));
        var shift = 64 - BitOperations.LeadingZeroCount((ulong)(span / _mostBins));
        var bins = (int)(span >> shift) + 1;
        var total = Collect(step, origin, shift, bins);
        var best = new ProfilePoint(0, least, 0);
        foreach (var bin in BinsThatMayHoldTheBest(origin, shift, bins, total))
            Refine(bin, total, ref best);
        return best;
    }

    /// <summary>Cuts runs of bins into shorter runs, and drops those that cannot beat the best edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> BinsThatMayHoldTheBest(long origin, int shift, int bins, Vector256<double> total)
    {
        var sums = _sums.Span[..(bins + 1)];
        var edges = _edges.AsSpan(0, sums.Length);
        Span<int> alive = _alive, parts = _parts;
        var (bestEdge, count) = (0.0, 1);
        alive[0] = 0;
        for (var (length, part) = (bins, 16); part > 0; length = part, part /= 4)
        {
            var cut = 0;
            foreach (var start in alive[..count])
            {
                for (int next = start, end = Math.Min(start + length, bins); ; next += part)
                {
                    var bin = Math.Min(next, end);
                    var (below, c) = (sums[bin], BitConverter.Int64BitsToDouble(origin + ((long)bin << shift)));
                    var above = total - below;
                    var (numerator, denominator) = (below[0] + (above[2] * c), below[1] + (above[3] * c * c));
                    edges[bin] = new Edge(c, numerator, denominator, above[2], above[3]);
                    bestEdge = double.MaxNative(bestEdge, numerator * numerator / denominator);
                    if (bin == end)
                        break;
                    parts[cut++] = bin;
                }
            }

            count = 0;
            foreach (var start in parts[..cut])
            {
                alive[count] = start;
                count += MayReach(bestEdge * RoundingAllowance, edges[start], edges[Math.Min(start + part, bins)]) ? 1 : 0;
            }
        }

        return alive[..count];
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
    private (double Least, double Most) Detrend(double step)
    {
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
    private Vector256<double> Collect(double step, long origin, int shift, int bins)
    {
        var sums = _sums.Span[..(bins + 1)];
        sums.Clear();
        _first.AsSpan(0, bins).Fill(-1);

        // Checking every index would double the cost. All rows' arrays have one length, and each bin number is checked once, against the sums.
        ref var terms = ref MemoryMarshal.GetReference(_termsAtNoDrift.Span);
        ref var bits = ref Unsafe.As<double, long>(ref _w[0]);
        ref var first = ref _first[0];
        ref var next = ref _next[0];
        var (even, odd) = (Vector256<double>.One, Vector256.Create(step, step * step, 1, 1));
        var stride = odd * odd;
        for (nint i = 0, end = _w.Length; i < end; i += 2, even *= stride, odd *= stride)
        {
            int a = (int)((Unsafe.Add(ref bits, i) - origin) >> shift), b = (int)((Unsafe.Add(ref bits, i + 1) - origin) >> shift);
            sums[a] += Unsafe.Add(ref terms, i) * even;
            sums[b] += Unsafe.Add(ref terms, i + 1) * odd;
            (Unsafe.Add(ref next, i), Unsafe.Add(ref first, (uint)a)) = (Unsafe.Add(ref first, (uint)a), (int)i);
            (Unsafe.Add(ref next, i + 1), Unsafe.Add(ref first, (uint)b)) = (Unsafe.Add(ref first, (uint)b), (int)i + 1);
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
        var (below, previous) = (_sums.Span[bin], _edges[bin].Ceiling);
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

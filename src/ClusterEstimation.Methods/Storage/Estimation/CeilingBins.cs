using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>
/// The rows of a <see cref="RatioProfile"/> summed in bins of w. That gives N and D at the edges, and a bound on N²/D between them.
/// The bits of a positive double rise nearly as its logarithm does, so their top part is a bin number, and the edges are exact.
/// </summary>
/// <param name="rows">A multiple of <see cref="RowMultiple"/>.</param>
/// <param name="mostBins">Below 2^15.</param>
internal sealed class CeilingBins(int rows, int mostBins)
{
    public const int RowMultiple = 16;

    private const int Lanes = 4;
    private const double RoundingAllowance = 1 - 1e-12;

    private readonly ushort[] _binOfRow = new ushort[rows + Lanes];
    private readonly AlignedLanes<Vector256<double>> _sums = new(mostBins + (3 * Lanes));
    private readonly AlignedLanes<Vector256<double>> _below = new(mostBins + (3 * Lanes));
    private readonly AlignedLanes<Vector256<double>> _edges = new(Unsafe.SizeOf<Edges>() / Unsafe.SizeOf<Vector256<double>>() * ((mostBins / Lanes) + 3));
    private readonly int[] _promising = new int[mostBins + Lanes];

    // The rows of each promising bin, as a linked list that ends in −1.
    private readonly int[] _first = new int[mostBins + 1];
    private readonly int[] _next = new int[rows];

    private long _origin;
    private int _shift;

    public double LowerEdge(int bin) => BitConverter.Int64BitsToDouble(_origin + ((long)bin << _shift));

    /// <summary>The sum of the terms of the rows in lower bins.</summary>
    public Vector256<double> Below(int bin) => _below.Span[bin];

    public int FirstRow(int bin) => _first[bin];

    public int RowAfter(int row) => _next[row];

    /// <summary>Sorts the rows into bins, and gives those that may hold the best c.</summary>
    /// <param name="w">Each row's w, from <paramref name="least"/> to <paramref name="most"/>.</param>
    /// <param name="least">The least of them.</param>
    /// <param name="most">The greatest.</param>
    /// <param name="terms">Each row's (yw, w², y, 1) at no drift.</param>
    /// <param name="step">The factor by which the drift raises w from one row to the next.</param>
    /// <param name="total">The sum of the terms, of which only the last two parts are read.</param>
    /// <param name="gainToBeat">Bins that cannot reach it are left out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Promising(
        ReadOnlySpan<double> w, double least, double most, ReadOnlySpan<Vector256<double>> terms, double step, Vector256<double> total, double gainToBeat)
    {
        _origin = BitConverter.DoubleToInt64Bits(least);
        var span = BitConverter.DoubleToInt64Bits(most) - _origin;
        _shift = 64 - BitOperations.LeadingZeroCount((ulong)(span / mostBins));
        var bins = (int)(span >> _shift) + 1;

        Assign(w);
        Collect(terms, step);
        var promising = Bound(bins, double.MaxNative(Accumulate(bins, total), gainToBeat) * RoundingAllowance);
        if (!promising.IsEmpty)
            Link(promising[0], promising[^1]);
        return promising;
    }

    /// <summary>The last three of four edges, and the first of the next four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Following(Vector256<double> these, Vector256<double> next) => Avx.IsSupported
        ? Avx.Shuffle(these, Avx.Permute2x128(these, next, 0x21), 0b0101)
        : Vector256.Create(these[1], these[2], these[3], next[0]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Edges> EdgesOf(int bins) => MemoryMarshal.Cast<Vector256<double>, Edges>(_edges.Span)[..(((bins + Lanes - 1) / Lanes) + 1)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assign(ReadOnlySpan<double> w)
    {
        var bits = MemoryMarshal.Cast<double, Vector256<ulong>>(w);
        var bins = MemoryMarshal.Cast<ushort, Vector256<ushort>>(_binOfRow.AsSpan(0, w.Length));
        var (origin, shift) = (Vector256.Create((ulong)_origin), _shift);
        for (var i = 0; i < bins.Length; i++)
        {
            var four = bits.Slice(4 * i, 4);
            bins[i] = Vector256.Narrow(
                Vector256.Narrow((four[0] - origin) >> shift, (four[1] - origin) >> shift),
                Vector256.Narrow((four[2] - origin) >> shift, (four[3] - origin) >> shift));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(ReadOnlySpan<Vector256<double>> terms, double step)
    {
        var sums = _sums.Span;
        var fours = MemoryMarshal.Cast<Vector256<double>, InlineArray4<Vector256<double>>>(terms);
        var bins = MemoryMarshal.Cast<ushort, ulong>(_binOfRow.AsSpan(Lanes))[..fours.Length];
        var (a, b) = (Vector256<double>.One, Vector256.Create(step, step * step, 1, 1));
        var c = b * b;
        var (d, stride) = (c * b, c * c);

        // Bin numbers are read a turn ahead, so that no load has to wait to learn where an earlier store goes.
        var ahead = MemoryMarshal.Cast<ushort, ulong>(_binOfRow)[0];
        for (var i = 0; i < fours.Length; i++, a *= stride, b *= stride, c *= stride, d *= stride)
        {
            var these = ahead;
            ahead = bins[i];
            ref readonly var four = ref fours[i];
            sums[(ushort)these] += four[0] * a;
            sums[(ushort)(these >> 16)] += four[1] * b;
            sums[(ushort)(these >> 32)] += four[2] * c;
            sums[(ushort)(these >> 48)] += four[3] * d;
        }
    }

    /// <summary>Fills the edges, empties the bins for the next call, and gives the best gain at an edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Accumulate(int bins, Vector256<double> total)
    {
        var edges = EdgesOf(bins);
        var allSums = MemoryMarshal.Cast<Vector256<double>, InlineArray4<Vector256<double>>>(_sums.Span)[..edges.Length];
        var allBelow = MemoryMarshal.Cast<Vector256<double>, InlineArray4<Vector256<double>>>(_below.Span)[..edges.Length];
        var (bits, stride) = (Vector256.CreateSequence(_origin, 1L << _shift), Vector256.Create((long)Lanes << _shift));
        var (ratios, count) = (Vector256.Create(total[2]), Vector256.Create(total[3]));
        var (running, best) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (var i = 0; i < edges.Length; i++, bits += stride)
        {
            ref InlineArray4<Vector256<double>> sums = ref allSums[i], below = ref allBelow[i];
            var (first, second) = (running, running + sums[0]);
            var pair = sums[0] + sums[1];
            var third = running + pair;
            var fourth = third + sums[2];
            running += pair + (sums[2] + sums[3]);
            below[0] = first;
            below[1] = second;
            below[2] = third;
            below[3] = fourth;
            sums[0] = sums[1] = sums[2] = sums[3] = Vector256<double>.Zero;

            Vector256<double> yw = first, ww = second, y = third, m = fourth;
            Quads.Transpose(ref yw, ref ww, ref y, ref m);
            ref var edge = ref edges[i];
            var (c, rowsAbove) = (bits.AsDouble(), count - m);
            var ratiosAbove = (ratios - y) & Vector256.GreaterThan(rowsAbove, Vector256<double>.Zero);
            var (numerator, denominator) = (yw + (ratiosAbove * c), ww + (rowsAbove * c * c));
            edge = new() { Ceiling = c, Numerator = numerator, Denominator = denominator, RatiosAbove = ratiosAbove, RowsAbove = rowsAbove };
            best = Vector256.MaxNative(best, numerator * numerator / denominator);
        }

        return Math.Max(Math.Max(best[0], best[1]), Math.Max(best[2], best[3]));
    }

    /// <summary>
    /// Within a bin of width Δ, N exceeds its chord by at most Δ/4 times the bin's Σy, and D falls short of its chord by at most Δ²/4 for each row
    /// above the lower edge. The ratio of those bounds is convex in c, so it is largest at an edge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Bound(int bins, double gain)
    {
        var edges = EdgesOf(bins);
        var (promising, count, bar, binWidth) = (_promising, 0, Vector256.Create(gain), Vector256.Create(1L << _shift));
        for (var i = 1; i < edges.Length; i++)
        {
            ref readonly Edges lower = ref edges[i - 1], next = ref edges[i];
            var width = (lower.Ceiling.AsInt64() + binWidth).AsDouble() - lower.Ceiling;
            var quarter = 0.25 * width;
            var (excess, shortfall) = (quarter * (lower.RatiosAbove - Following(lower.RatiosAbove, next.RatiosAbove)), quarter * width * lower.RowsAbove);
            var (atLower, atUpper) = (lower.Numerator + excess, Following(lower.Numerator, next.Numerator) + excess);
            var reaches = Vector256.GreaterThanOrEqual(atLower * atLower, bar * (lower.Denominator - shortfall))
                | Vector256.GreaterThanOrEqual(atUpper * atUpper, bar * (Following(lower.Denominator, next.Denominator) - shortfall));
            for (var mask = reaches.ExtractMostSignificantBits(); mask != 0; mask &= mask - 1)
                promising[count++] = (Lanes * (i - 1)) + BitOperations.TrailingZeroCount(mask);
        }

        while (count > 0 && promising[count - 1] >= bins)
            count--;
        return promising.AsSpan(0, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Link(int firstBin, int lastBin)
    {
        var (first, next, binOfRow) = (_first, _next, _binOfRow);
        first.AsSpan(firstBin..(lastBin + 1)).Fill(-1);
        var bins = MemoryMarshal.Cast<ushort, Vector256<ushort>>(binOfRow.AsSpan(0, next.Length));
        var (from, range) = (Vector256.Create((ushort)firstBin), Vector256.Create((ushort)(lastBin - firstBin)));

        // Rows are found 64 at a time, which spares the CPU many wrong guesses at where a loop ends.
        for (var start = 0; start < bins.Length; start += 4)
        {
            var mask = 0UL;
            for (var i = start; i < Math.Min(start + 4, bins.Length); i++)
                mask |= (ulong)Vector256.LessThanOrEqual(bins[i] - from, range).ExtractMostSignificantBits() << (RowMultiple * (i - start));
            for (; mask != 0; mask &= mask - 1)
            {
                var row = (RowMultiple * start) + BitOperations.TrailingZeroCount(mask);
                (next[row], first[binOfRow[row]]) = (first[binOfRow[row]], row);
            }
        }
    }

    /// <summary>Four neighbouring edges.</summary>
    private struct Edges
    {
        public Vector256<double> Ceiling;
        public Vector256<double> Numerator;
        public Vector256<double> Denominator;
        public Vector256<double> RatiosAbove;
        public Vector256<double> RowsAbove;
    }
}

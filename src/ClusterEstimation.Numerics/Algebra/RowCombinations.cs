using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Weighted sums of a matrix's rows, four entries at a time.</summary>
internal static class RowCombinations<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int Width = 8;

    /// <summary>Of as many rows as there are weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(ReadOnlySpan<TLane> weights, in LaneMatrix<TLane> rows, Span<TLane> results)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(weights.Length, rows.Rows);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(results.Length, rows.Columns);
        ref TLane top = ref rows[0, 0], result = ref MemoryMarshal.GetReference(results);
        var (left, stride) = (results.Length, (nint)rows.Stride);
        for (; left >= Width; left -= Width)
        {
            TLane s0 = default, s1 = default, s2 = default, s3 = default;
            TLane s4 = default, s5 = default, s6 = default, s7 = default;
            var at = -stride;
            foreach (var weight in weights)
            {
                ref var row = ref Unsafe.Add(ref top, at += stride);
                s0 = TLane.MultiplyAdd(weight, row, s0);
                s1 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 1), s1);
                s2 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 2), s2);
                s3 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 3), s3);
                s4 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 4), s4);
                s5 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 5), s5);
                s6 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 6), s6);
                s7 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 7), s7);
            }

            result = s0;
            Unsafe.Add(ref result, 1) = s1;
            Unsafe.Add(ref result, 2) = s2;
            Unsafe.Add(ref result, 3) = s3;
            Unsafe.Add(ref result, 4) = s4;
            Unsafe.Add(ref result, 5) = s5;
            Unsafe.Add(ref result, 6) = s6;
            Unsafe.Add(ref result, 7) = s7;
            top = ref Unsafe.Add(ref top, Width);
            result = ref Unsafe.Add(ref result, Width);
        }

        nint column = 0;
        for (; column + 2 <= left; column += 2)
        {
            TLane s0 = default, s1 = default;
            var at = column - stride;
            foreach (var weight in weights)
            {
                ref var row = ref Unsafe.Add(ref top, at += stride);
                s0 = TLane.MultiplyAdd(weight, row, s0);
                s1 = TLane.MultiplyAdd(weight, Unsafe.Add(ref row, 1), s1);
            }

            Unsafe.Add(ref result, column) = s0;
            Unsafe.Add(ref result, column + 1) = s1;
        }

        if (column < left)
        {
            TLane sum = default;
            var at = column - stride;
            foreach (var weight in weights)
                sum = TLane.MultiplyAdd(weight, Unsafe.Add(ref top, at += stride), sum);
            Unsafe.Add(ref result, column) = sum;
        }
    }

    /// <summary>The squared length of each column of T X, where T is lower triangular and X is the first rows of a matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteSquaredLengths(in LaneMatrix<TLane> lower, in LaneMatrix<TLane> rows, Span<TLane> lengths)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(lower.Rows, rows.Rows);
        var whole = rows.Columns / 4 * 4;
        lengths.Clear();

        // Rows of T go in pairs, which the zero above its diagonal makes equally long. An odd first row has no partner.
        for (var row = lower.Rows - 1; row >= 0; row -= 2)
        {
            var partner = row > 0 ? lower.Row(row - 1) : lower.Workspace.Zeros(1, 1).Row(0);
            AddSquares(lower.Row(row)[..(row + 1)], ref MemoryMarshal.GetReference(partner), ref rows[0, 0],
                rows.Stride, lengths[..whole]);
        }

        for (var column = whole; column < rows.Columns; column++)
        {
            for (var row = 0; row < lower.Rows; row++)
            {
                TLane sum = default;
                for (var k = 0; k <= row; k++)
                    sum = TLane.MultiplyAdd(lower[row, k], rows[k, column], sum);
                lengths[column] = TLane.MultiplyAdd(sum, sum, lengths[column]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddSquares(ReadOnlySpan<TLane> weights, ref TLane others, ref TLane top, nint stride, Span<TLane> totals)
    {
        ref TLane first = ref MemoryMarshal.GetReference(weights), total = ref MemoryMarshal.GetReference(totals);
        nint end = weights.Length * Unsafe.SizeOf<TLane>(), step = stride * Unsafe.SizeOf<TLane>();
        for (var left = totals.Length; left > 0; left -= 4)
        {
            TLane a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
            for (nint k = 0, at = 0; k < end; k += Unsafe.SizeOf<TLane>(), at += step)
            {
                TLane a = Unsafe.AddByteOffset(ref first, k), b = Unsafe.AddByteOffset(ref others, k);
                ref var row = ref Unsafe.AddByteOffset(ref top, at);
                InnerProducts<TLane>.Add(row, a, b, ref a0, ref b0);
                InnerProducts<TLane>.Add(Unsafe.Add(ref row, 1), a, b, ref a1, ref b1);
                InnerProducts<TLane>.Add(Unsafe.Add(ref row, 2), a, b, ref a2, ref b2);
                InnerProducts<TLane>.Add(Unsafe.Add(ref row, 3), a, b, ref a3, ref b3);
            }

            total = TLane.MultiplyAdd(a0, a0, TLane.MultiplyAdd(b0, b0, total));
            Unsafe.Add(ref total, 1) = TLane.MultiplyAdd(a1, a1, TLane.MultiplyAdd(b1, b1, Unsafe.Add(ref total, 1)));
            Unsafe.Add(ref total, 2) = TLane.MultiplyAdd(a2, a2, TLane.MultiplyAdd(b2, b2, Unsafe.Add(ref total, 2)));
            Unsafe.Add(ref total, 3) = TLane.MultiplyAdd(a3, a3, TLane.MultiplyAdd(b3, b3, Unsafe.Add(ref total, 3)));
            top = ref Unsafe.Add(ref top, 4);
            total = ref Unsafe.Add(ref total, 4);
        }
    }
}

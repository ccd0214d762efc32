using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Weighted sums of a matrix's rows, four entries at a time.</summary>
internal static class RowCombinations<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int Width = 8;

    private interface IEnding
    {
        static abstract void Put(TLane sum, ref TLane place);
    }

    /// <summary>Of as many rows as there are weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(ReadOnlySpan<TLane> weights, in LaneMatrix<TLane> rows, Span<TLane> sums) => Combine<Storing>(weights, rows, sums);

    /// <summary>Adds the square of each entry of that sum to a total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSquares(ReadOnlySpan<TLane> weights, in LaneMatrix<TLane> rows, Span<TLane> totals) => Combine<Squaring>(weights, rows, totals);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine<TEnding>(ReadOnlySpan<TLane> weights, in LaneMatrix<TLane> rows, Span<TLane> results)
        where TEnding : struct, IEnding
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

            TEnding.Put(s0, ref result);
            TEnding.Put(s1, ref Unsafe.Add(ref result, 1));
            TEnding.Put(s2, ref Unsafe.Add(ref result, 2));
            TEnding.Put(s3, ref Unsafe.Add(ref result, 3));
            TEnding.Put(s4, ref Unsafe.Add(ref result, 4));
            TEnding.Put(s5, ref Unsafe.Add(ref result, 5));
            TEnding.Put(s6, ref Unsafe.Add(ref result, 6));
            TEnding.Put(s7, ref Unsafe.Add(ref result, 7));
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

            TEnding.Put(s0, ref Unsafe.Add(ref result, column));
            TEnding.Put(s1, ref Unsafe.Add(ref result, column + 1));
        }

        if (column < left)
        {
            TLane sum = default;
            var at = column - stride;
            foreach (var weight in weights)
                sum = TLane.MultiplyAdd(weight, Unsafe.Add(ref top, at += stride), sum);
            TEnding.Put(sum, ref Unsafe.Add(ref result, column));
        }
    }

    private readonly struct Storing : IEnding
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Put(TLane sum, ref TLane place) => place = sum;
    }

    private readonly struct Squaring : IEnding
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Put(TLane sum, ref TLane place) => place = TLane.MultiplyAdd(sum, sum, place);
    }
}

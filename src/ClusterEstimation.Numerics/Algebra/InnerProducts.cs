using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Inner products of rows, in tiles whose sums stay in registers. At an edge a tile repeats its last row.</summary>
internal static class InnerProducts<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>In four sums, since each must wait for its last term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane Dot(ReadOnlySpan<TLane> a, ReadOnlySpan<TLane> b)
    {
        ref TLane x = ref MemoryMarshal.GetReference(a), y = ref MemoryMarshal.GetReference(b[..a.Length]);
        TLane first = default, second = default, third = default, fourth = default;
        var left = a.Length;
        for (; left >= 4; left -= 4)
        {
            first = TLane.MultiplyAdd(x, y, first);
            second = TLane.MultiplyAdd(Unsafe.Add(ref x, 1), Unsafe.Add(ref y, 1), second);
            third = TLane.MultiplyAdd(Unsafe.Add(ref x, 2), Unsafe.Add(ref y, 2), third);
            fourth = TLane.MultiplyAdd(Unsafe.Add(ref x, 3), Unsafe.Add(ref y, 3), fourth);
            x = ref Unsafe.Add(ref x, 4);
            y = ref Unsafe.Add(ref y, 4);
        }

        var sum = a.Length < 4 ? first : first + second + (third + fourth);
        for (var i = 0; i < left; i++)
            sum = TLane.MultiplyAdd(Unsafe.Add(ref x, i), Unsafe.Add(ref y, i), sum);
        return sum;
    }

    /// <summary>A B′.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(in LaneMatrix<TLane> a, in LaneMatrix<TLane> b, in LaneMatrix<TLane> product)
    {
        if (a.Rows * b.Rows <= 2)
        {
            for (var i = 0; i < a.Rows; i++)
            {
                for (var j = 0; j < b.Rows; j++)
                    product[i, j] = Dot(a.Row(i), b.Row(j));
            }

            return;
        }

        for (var i = 0; i < a.Rows; i += 2)
        {
            a.Workspace.Cancellation.ThrowIfCancellationRequested();
            var isPair = i + 1 < a.Rows;
            for (var j = 0; j < b.Rows; j += 4)
            {
                Rectangle(
                    ref a[i, 0], isPair ? a.Stride : 0, ref b[j, 0], b.Stride, Math.Min(3, b.Rows - 1 - j), a.Columns,
                    ref product[i, j], isPair ? product.Stride : 0);
            }
        }
    }

    /// <summary>A A′, on and below the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteLower(in LaneMatrix<TLane> a, in LaneMatrix<TLane> product)
    {
        for (var row = 0; row < a.Rows; row += 4)
        {
            var height = Math.Min(4, a.Rows - row);
            if (row > 0)
                Write(a.RowsFrom(row, height), a.RowsFrom(0, row), product.Block(row, 0, height, row));
            if (height == 1)
                product[row, row] = Dot(a.Row(row), a.Row(row));
            else
                Triangle(ref a[row, 0], a.Stride, height - 1, a.Columns, ref product[row, row], product.Stride);
        }
    }

    /// <summary>Two rows of one matrix with four of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Rectangle(
        ref TLane a0, nint strideOfA, ref TLane b0, nint strideOfB, int last, nint count, ref TLane product, nint stride)
    {
        nint second = Math.Min(1, last), third = Math.Min(2, last);
        ref TLane a1 = ref Unsafe.Add(ref a0, strideOfA), b1 = ref Unsafe.Add(ref b0, second * strideOfB);
        ref TLane b2 = ref Unsafe.Add(ref b0, third * strideOfB), b3 = ref Unsafe.Add(ref b0, last * strideOfB);
        TLane upper0 = default, upper1 = default, upper2 = default, upper3 = default;
        TLane lower0 = default, lower1 = default, lower2 = default, lower3 = default;
        for (nint at = 0, end = count * Unsafe.SizeOf<TLane>(); at < end; at += Unsafe.SizeOf<TLane>())
        {
            TLane x = Unsafe.AddByteOffset(ref a0, at), y = Unsafe.AddByteOffset(ref a1, at);
            Add(Unsafe.AddByteOffset(ref b0, at), x, y, ref upper0, ref lower0);
            Add(Unsafe.AddByteOffset(ref b1, at), x, y, ref upper1, ref lower1);
            Add(Unsafe.AddByteOffset(ref b2, at), x, y, ref upper2, ref lower2);
            Add(Unsafe.AddByteOffset(ref b3, at), x, y, ref upper3, ref lower3);
        }

        Store(ref product, second, third, last, upper0, upper1, upper2, upper3);
        Store(ref Unsafe.Add(ref product, stride), second, third, last, lower0, lower1, lower2, lower3);
    }

    /// <summary>Four rows with one another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Triangle(ref TLane a0, nint strideOfA, int last, nint count, ref TLane product, nint stride)
    {
        nint third = Math.Min(2, last);
        ref TLane a1 = ref Unsafe.Add(ref a0, strideOfA), a2 = ref Unsafe.Add(ref a0, third * strideOfA);
        ref var a3 = ref Unsafe.Add(ref a0, last * strideOfA);
        TLane s00 = default, s10 = default, s11 = default, s20 = default, s21 = default, s22 = default;
        TLane s30 = default, s31 = default, s32 = default, s33 = default;
        for (nint at = 0, end = count * Unsafe.SizeOf<TLane>(); at < end; at += Unsafe.SizeOf<TLane>())
        {
            TLane x0 = Unsafe.AddByteOffset(ref a0, at), x1 = Unsafe.AddByteOffset(ref a1, at);
            TLane x2 = Unsafe.AddByteOffset(ref a2, at), x3 = Unsafe.AddByteOffset(ref a3, at);
            Add(x0, x0, x1, ref s00, ref s10);
            Add(x0, x2, x3, ref s20, ref s30);
            Add(x1, x1, x2, ref s11, ref s21);
            Add(x3, x1, x3, ref s31, ref s33);
            Add(x2, x2, x3, ref s22, ref s32);
        }

        product = s00;
        Store(ref Unsafe.Add(ref product, stride), 1, 1, 1, s10, s11, s11, s11);
        Store(ref Unsafe.Add(ref product, third * stride), 1, third, third, s20, s21, s22, s22);
        Store(ref Unsafe.Add(ref product, last * stride), 1, third, last, s30, s31, s32, s33);
    }

    /// <summary>Adds one number times each of two others to their sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(TLane shared, TLane x, TLane y, ref TLane withX, ref TLane withY)
    {
        withX = TLane.MultiplyAdd(shared, x, withX);
        withY = TLane.MultiplyAdd(shared, y, withY);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref TLane row, nint second, nint third, nint fourth, TLane a, TLane b, TLane c, TLane d)
    {
        row = a;
        Unsafe.Add(ref row, second) = b;
        Unsafe.Add(ref row, third) = c;
        Unsafe.Add(ref row, fourth) = d;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Products and sums of <see cref="LaneMatrix{TLane}"/>. The order of each sum follows from the shapes alone.</summary>
internal static class LaneProducts
{
    /// <summary>A B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Times<TLane>(this in LaneMatrix<TLane> a, in LaneMatrix<TLane> b)
        where TLane : unmanaged, ILane<TLane>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Columns, b.Rows);
        var product = a.Workspace.Take(a.Rows, b.Columns);
        for (var row = 0; row < a.Rows; row++)
            RowCombinations<TLane>.Write(a.Row(row), b, product.Row(row));
        return product;
    }

    /// <summary>A B′: the inner product of each row of one with each row of the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> TimesTransposed<TLane>(this in LaneMatrix<TLane> a, in LaneMatrix<TLane> b)
        where TLane : unmanaged, ILane<TLane>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Columns, b.Columns);
        var product = a.Workspace.Take(a.Rows, b.Rows);
        InnerProducts<TLane>.Write(a, b, product);
        return product;
    }

    /// <summary>A B′, where that is known to be symmetric.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> SymmetricProduct<TLane>(this in LaneMatrix<TLane> a, in LaneMatrix<TLane> b)
        where TLane : unmanaged, ILane<TLane>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Columns, b.Columns);
        var product = a.Workspace.Take(a.Rows, a.Rows);
        if (a.Rows == 1)
            product[0, 0] = InnerProducts<TLane>.Dot(a.Row(0), b.Row(0));
        for (var row = 0; a.Rows > 1 && row < a.Rows; row += 2)
        {
            var height = Math.Min(2, a.Rows - row);
            InnerProducts<TLane>.Write(
                a.RowsFrom(row, height), b.RowsFrom(0, row + height), product.Block(row, 0, height, row + height));
        }

        return Mirrored(product);
    }

    /// <summary>A A′.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Gram<TLane>(this in LaneMatrix<TLane> a)
        where TLane : unmanaged, ILane<TLane>
    {
        var product = a.Workspace.Take(a.Rows, a.Rows);
        InnerProducts<TLane>.WriteLower(a, product);
        return Mirrored(product);
    }

    /// <summary>The sum of the squares in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Squares<TLane>(this in LaneMatrix<TLane> a, int row = 0)
        where TLane : unmanaged, ILane<TLane> => InnerProducts<TLane>.Dot(a.Row(row), a.Row(row));

    /// <summary>Each row times the weights, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Weighted<TLane>(this LaneMatrix<TLane> a, ReadOnlySpan<TLane> weights)
        where TLane : unmanaged, ILane<TLane>
    {
        var weighted = a.Workspace.Take(a.Rows, a.Columns);
        for (var row = 0; row < a.Rows; row++)
        {
            ref TLane from = ref a[row, 0], to = ref weighted[row, 0];
            ref var weight = ref MemoryMarshal.GetReference(weights[..a.Columns]);
            for (nint at = 0, end = a.Columns * (nint)Unsafe.SizeOf<TLane>(); at < end; at += Unsafe.SizeOf<TLane>())
                Unsafe.AddByteOffset(ref to, at) = Unsafe.AddByteOffset(ref from, at) * Unsafe.AddByteOffset(ref weight, at);
        }

        return weighted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Scaled<TLane>(this LaneMatrix<TLane> a, TLane factor)
        where TLane : unmanaged, ILane<TLane>
    {
        var scaled = a.Workspace.Take(a.Rows, a.Columns);
        for (var row = 0; row < a.Rows; row++)
        {
            Span<TLane> from = a.Row(row), to = scaled.Row(row);
            for (var i = 0; i < from.Length; i++)
                to[i] = from[i] * factor;
        }

        return scaled;
    }

    /// <summary>Adds a multiple of another matrix in place, and gives the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Add<TLane>(this LaneMatrix<TLane> sum, LaneMatrix<TLane> terms, TLane factor)
        where TLane : unmanaged, ILane<TLane>
    {
        for (var row = 0; row < sum.Rows; row++)
        {
            Span<TLane> from = terms.Row(row), to = sum.Row(row);
            for (var i = 0; i < to.Length; i++)
                to[i] = TLane.MultiplyAdd(from[i], factor, to[i]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneMatrix<TLane> Mirrored<TLane>(LaneMatrix<TLane> lower)
        where TLane : unmanaged, ILane<TLane>
    {
        for (var i = 1; i < lower.Rows; i++)
        {
            for (var j = 0; j < i; j++)
                lower[j, i] = lower[i, j];
        }

        return lower;
    }
}

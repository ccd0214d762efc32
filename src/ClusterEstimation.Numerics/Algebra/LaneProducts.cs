using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Products and sums of <see cref="LaneMatrix{TLane}"/>. Each entry is summed in the order of its terms.</summary>
/// <remarks>Products are made in tiles of 2 by 4. At an edge a tile repeats its last row or column.</remarks>
internal static class LaneProducts
{
    /// <summary>A B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Times<TLane>(this LaneMatrix<TLane> a, LaneMatrix<TLane> b)
        where TLane : unmanaged, ILane<TLane>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Columns, b.Rows);
        var product = a.Workspace.Take(a.Rows, b.Columns);
        var (last, stride) = (b.Columns - 1, (nint)b.Stride);
        for (var j = 0; j <= last; j += 4)
        {
            nint second = Math.Min(1, last - j), third = Math.Min(2, last - j), fourth = Math.Min(3, last - j);
            for (var i = 0; i < a.Rows; i += 2)
            {
                var next = Math.Min(i + 1, a.Rows - 1);
                ref TLane upper = ref a[i, 0], lower = ref a[next, 0], terms = ref b[0, j];
                Tile<TLane> tile = default;
                for (nint k = 0, count = a.Columns; k < count; k++)
                {
                    ref var row = ref Unsafe.Add(ref terms, k * stride);
                    tile.Add(
                        Unsafe.Add(ref upper, k), Unsafe.Add(ref lower, k),
                        row, Unsafe.Add(ref row, second), Unsafe.Add(ref row, third), Unsafe.Add(ref row, fourth));
                }

                tile.Store(ref product[i, j], ref product[next, j], second, third, fourth);
            }
        }

        return product;
    }

    /// <summary>A B′: the inner product of each row of one with each row of the other.</summary>
    public static LaneMatrix<TLane> TimesTransposed<TLane>(this LaneMatrix<TLane> a, LaneMatrix<TLane> b)
        where TLane : unmanaged, ILane<TLane> => InnerProducts(a, b, isSymmetric: false);

    /// <summary>A B′, where that is known to be symmetric.</summary>
    public static LaneMatrix<TLane> SymmetricProduct<TLane>(this LaneMatrix<TLane> a, LaneMatrix<TLane> b)
        where TLane : unmanaged, ILane<TLane> => InnerProducts(a, b, isSymmetric: true);

    /// <summary>A A′.</summary>
    public static LaneMatrix<TLane> Gram<TLane>(this LaneMatrix<TLane> a)
        where TLane : unmanaged, ILane<TLane> => InnerProducts(a, a, isSymmetric: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane Dot<TLane>(ReadOnlySpan<TLane> a, ReadOnlySpan<TLane> b)
        where TLane : unmanaged, ILane<TLane>
    {
        var sum = TLane.Of(0);
        for (var i = 0; i < a.Length; i++)
            sum = TLane.MultiplyAdd(a[i], b[i], sum);
        return sum;
    }

    /// <summary>The sum of the squares in a row.</summary>
    public static TLane Squares<TLane>(this LaneMatrix<TLane> a, int row = 0)
        where TLane : unmanaged, ILane<TLane> => Dot<TLane>(a.Row(row), a.Row(row));

    /// <summary>Each row times the weights, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Weighted<TLane>(this LaneMatrix<TLane> a, ReadOnlySpan<TLane> weights)
        where TLane : unmanaged, ILane<TLane>
    {
        var weighted = a.Workspace.Take(a.Rows, a.Columns);
        for (var row = 0; row < a.Rows; row++)
        {
            Span<TLane> from = a.Row(row), to = weighted.Row(row);
            for (var i = 0; i < from.Length; i++)
                to[i] = from[i] * weights[i];
        }

        return weighted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Scaled<TLane>(this LaneMatrix<TLane> a, TLane factor)
        where TLane : unmanaged, ILane<TLane>
    {
        var scaled = a.Copy();
        for (var row = 0; row < a.Rows; row++)
        {
            foreach (ref var entry in scaled.Row(row))
                entry *= factor;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> InnerProducts<TLane>(LaneMatrix<TLane> a, LaneMatrix<TLane> b, bool isSymmetric)
        where TLane : unmanaged, ILane<TLane>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Columns, b.Columns);
        var product = a.Workspace.Take(a.Rows, b.Rows);
        var last = b.Rows - 1;
        for (var i = 0; i < a.Rows; i += 2)
        {
            a.Workspace.Cancellation.ThrowIfCancellationRequested();
            var next = Math.Min(i + 1, a.Rows - 1);
            for (var j = 0; j <= (isSymmetric ? next : last); j += 4)
            {
                int second = Math.Min(1, last - j), third = Math.Min(2, last - j), fourth = Math.Min(3, last - j);
                ref TLane upper = ref Start(a, i), lower = ref Start(a, next);
                ref TLane b0 = ref Start(b, j), b1 = ref Start(b, j + second);
                ref TLane b2 = ref Start(b, j + third), b3 = ref Start(b, j + fourth);
                Tile<TLane> tile = default;
                for (nint k = 0, count = a.Columns; k < count; k++)
                {
                    tile.Add(
                        Unsafe.Add(ref upper, k), Unsafe.Add(ref lower, k),
                        Unsafe.Add(ref b0, k), Unsafe.Add(ref b1, k), Unsafe.Add(ref b2, k), Unsafe.Add(ref b3, k));
                }

                tile.Store(ref product[i, j], ref product[next, j], second, third, fourth);
            }
        }

        for (var i = 0; isSymmetric && i < a.Rows; i++)
        {
            for (var j = 0; j < i; j++)
                product[j, i] = product[i, j];
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref TLane Start<TLane>(in LaneMatrix<TLane> matrix, int row)
        where TLane : unmanaged, ILane<TLane> => ref MemoryMarshal.GetReference(matrix.Row(row));

    private struct Tile<TLane>
        where TLane : unmanaged, ILane<TLane>
    {
        private TLane _upper0, _upper1, _upper2, _upper3, _lower0, _lower1, _lower2, _lower3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLane upper, TLane lower, TLane b0, TLane b1, TLane b2, TLane b3)
        {
            _upper0 = TLane.MultiplyAdd(upper, b0, _upper0);
            _upper1 = TLane.MultiplyAdd(upper, b1, _upper1);
            _upper2 = TLane.MultiplyAdd(upper, b2, _upper2);
            _upper3 = TLane.MultiplyAdd(upper, b3, _upper3);
            _lower0 = TLane.MultiplyAdd(lower, b0, _lower0);
            _lower1 = TLane.MultiplyAdd(lower, b1, _lower1);
            _lower2 = TLane.MultiplyAdd(lower, b2, _lower2);
            _lower3 = TLane.MultiplyAdd(lower, b3, _lower3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(ref TLane upper, ref TLane lower, nint second, nint third, nint fourth)
        {
            upper = _upper0;
            Unsafe.Add(ref upper, second) = _upper1;
            Unsafe.Add(ref upper, third) = _upper2;
            Unsafe.Add(ref upper, fourth) = _upper3;
            lower = _lower0;
            Unsafe.Add(ref lower, second) = _lower1;
            Unsafe.Add(ref lower, third) = _lower2;
            Unsafe.Add(ref lower, fourth) = _lower3;
        }
    }
}

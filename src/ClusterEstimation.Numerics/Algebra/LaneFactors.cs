using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Triangular factors of <see cref="LaneMatrix{TLane}"/>. A lane that fails spoils no other.</summary>
internal static class LaneFactors
{
    /// <summary>The lower triangular L with L L′ = A.</summary>
    /// <param name="a">Symmetric.</param>
    /// <param name="tolerance">The share of a diagonal entry that its pivot must exceed.</param>
    /// <param name="isSingular">The lanes in which one did not.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Cholesky<TLane>(this LaneMatrix<TLane> a, double tolerance, out TLane isSingular)
        where TLane : unmanaged, ILane<TLane>
    {
        var factor = a.Workspace.Zeros(a.Rows, a.Rows);
        isSingular = TLane.Of(0);
        for (var j = 0; j < a.Rows; j++)
        {
            var own = factor.Row(j)[..j];
            var pivot = Less(a[j, j], own, own);
            isSingular |= Masks.NotAbove(pivot, a[j, j] * TLane.Of(tolerance));
            factor[j, j] = TLane.Sqrt(pivot);
            var inverse = TLane.Of(1) / factor[j, j];
            for (var i = j + 1; i < a.Rows; i++)
                factor[i, j] = Less(a[i, j], own, factor.Row(i)) * inverse;
        }

        return factor;
    }

    /// <summary>
    /// The same factor of A A′ without forming it, by Gram and Schmidt's method done twice, which is as accurate as
    /// Householder's (Giraud, Langou and Rozložník 2005).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> FactorOfRows<TLane>(this LaneMatrix<TLane> a)
        where TLane : unmanaged, ILane<TLane>
    {
        var factor = a.Workspace.Zeros(a.Rows, a.Rows);
        using var all = a.Workspace.Borrow();
        var basis = a.Copy();
        for (var j = 0; j < a.Rows; j++)
        {
            var (earlier, own) = (basis.RowsFrom(0, j), basis.RowsFrom(j, 1));
            for (var pass = 0; pass < 2 && j > 0; pass++)
            {
                using var step = a.Workspace.Borrow();
                var loadings = own.TimesTransposed(earlier);
                own.Add(loadings.Times(earlier), TLane.Of(-1));
                factor.Block(j, 0, 1, j).Add(loadings, TLane.Of(1));
            }

            // What is left of a dependent row is rounding, which must not become a direction.
            factor[j, j] = TLane.Sqrt(own.Squares());
            var isIndependent = TLane.Less(factor.Squares(j) * TLane.Of(1e-28), factor[j, j] * factor[j, j]);
            var inverse = isIndependent & (TLane.Of(1) / factor[j, j]);
            foreach (ref var entry in own.Row(0))
                entry *= inverse;
        }

        return factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> InverseOfLower<TLane>(this LaneMatrix<TLane> lower)
        where TLane : unmanaged, ILane<TLane>
    {
        var inverse = lower.Workspace.Zeros(lower.Rows, lower.Rows);
        for (var i = 0; i < lower.Rows; i++)
        {
            var row = inverse.Row(i);
            row[i] = TLane.Of(1) / lower[i, i];
            for (var k = 0; k < i; k++)
            {
                var weight = (TLane.Of(0) - lower[i, k]) * row[i];
                var earlier = inverse.Row(k)[..(k + 1)];
                for (var j = 0; j < earlier.Length; j++)
                    row[j] = TLane.MultiplyAdd(weight, earlier[j], row[j]);
            }
        }

        return inverse;
    }

    /// <summary>Replaces b by the x with L L′ x = b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve<TLane>(this LaneMatrix<TLane> lower, Span<TLane> vector)
        where TLane : unmanaged, ILane<TLane>
    {
        for (var i = 0; i < vector.Length; i++)
            vector[i] = Less(vector[i], vector[..i], lower.Row(i)) * (TLane.Of(1) / lower[i, i]);
        for (var i = vector.Length - 1; i >= 0; i--)
        {
            vector[i] *= TLane.Of(1) / lower[i, i];
            for (var j = 0; j < i; j++)
                vector[j] -= lower[i, j] * vector[i];
        }
    }

    /// <summary>A number less an inner product over the length of the first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Less<TLane>(TLane number, ReadOnlySpan<TLane> a, ReadOnlySpan<TLane> b)
        where TLane : unmanaged, ILane<TLane>
    {
        for (var i = 0; i < a.Length; i++)
            number = TLane.MultiplyAdd(a[i] ^ TLane.Of(-0.0), b[i], number);
        return number;
    }
}

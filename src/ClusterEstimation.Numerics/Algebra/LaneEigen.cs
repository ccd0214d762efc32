using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Eigenvalues of symmetric matrices by Jacobi's rotations, which keep small ones accurate.</summary>
internal static class LaneEigen
{
    private const int MostSweeps = 60;

    /// <summary>The eigenvalues as one row, in no order, and a row for each one's vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (LaneMatrix<TLane> Values, LaneMatrix<TLane> Vectors) Eigen<TLane>(this LaneMatrix<TLane> symmetric)
        where TLane : unmanaged, ILane<TLane>
    {
        var (a, size) = (symmetric.Copy(), symmetric.Rows);
        var vectors = a.Workspace.Identity(size);
        for (var (sweep, hasTurned) = (0, true); hasTurned && sweep < MostSweeps; sweep++)
        {
            hasTurned = false;
            for (var p = 0; p < size; p++)
            {
                for (var q = p + 1; q < size; q++)
                    hasTurned |= Rotate(a, vectors, p, q);
            }
        }

        var values = a.Workspace.Take(1, size);
        for (var i = 0; i < size; i++)
            values[0, i] = a[i, i];
        return (values, vectors);
    }

    /// <summary>Zeroes one entry. A lane in which it is already negligible is turned through no angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Rotate<TLane>(LaneMatrix<TLane> a, LaneMatrix<TLane> vectors, int p, int q)
        where TLane : unmanaged, ILane<TLane>
    {
        var (one, first, second, between) = (TLane.Of(1), a[p, p], a[q, q], a[p, q]);
        var scale = TLane.Sqrt(TLane.Abs(first)) * TLane.Sqrt(TLane.Abs(second));
        var turns = TLane.Less(scale * TLane.Of(1e-17), TLane.Abs(between));
        if (!Masks.Any(turns))
            return false;

        var cotangent = (second - first) / (between + between);
        var size = one / (TLane.Abs(cotangent) + TLane.Sqrt(TLane.MultiplyAdd(cotangent, cotangent, one)));
        var tangent = turns & (size | (cotangent & TLane.Of(-0.0)));
        var cosine = one / TLane.Sqrt(TLane.MultiplyAdd(tangent, tangent, one));
        var sine = tangent * cosine;
        for (var k = 0; k < a.Rows; k++)
        {
            Turn(ref a[p, k], ref a[q, k], cosine, sine);
            Turn(ref vectors[p, k], ref vectors[q, k], cosine, sine);
        }

        for (var k = 0; k < a.Rows; k++)
            (a[k, p], a[k, q]) = (a[p, k], a[q, k]);
        (a[p, p], a[q, q]) = (first - (tangent * between), second + (tangent * between));
        a[p, q] = a[q, p] = Masks.Not(turns) & between;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn<TLane>(ref TLane x, ref TLane y, TLane cosine, TLane sine)
        where TLane : unmanaged, ILane<TLane> => (x, y) = ((cosine * x) - (sine * y), (sine * x) + (cosine * y));
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>CR3. In an orthonormal basis Q, leaving out cluster g moves the estimates by (I − Qg′Qg)⁻¹ Qg′ug.</summary>
internal static class Jackknife<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>Each step of an elimination waits for the last, so it is taken for several clusters at once.</summary>
    private const int Together = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Covariance(PointFit<TLane> fit, ref Faults faults)
    {
        var (clusters, workspace) = (fit.Sample.Rows.Clusters[0], fit.Root.Workspace);
        var basis = clusters.Gathered(fit.Sample.Basis);
        var (size, moves) = (basis.Rows, fit.GroupScores.Copy());
        var (own, systems) = (workspace.Take(size, size), workspace.Take(size * (size + 1) / 2, Math.Min(Together, clusters.Count)));
        for (int first = 0, start = 0; first < clusters.Count; first += Together)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var (count, firstRow) = (Math.Min(Together, clusters.Count - first), start);
            for (var cluster = 0; cluster < count; start += clusters.Sizes[first + cluster++])
            {
                InnerProducts<TLane>.WriteLower(basis.Block(0, start, size, clusters.Sizes[first + cluster]), own);
                for (int i = 0, entry = 0; i < size; i++)
                {
                    for (var j = 0; j <= i; j++)
                        systems[entry++, cluster] = TLane.Of(i == j ? 1 : 0) - own[i, j];
                }
            }

            using var borrowed = workspace.Borrow();
            var isSingular = Solve(systems.Block(0, 0, systems.Rows, count), moves.Block(0, first, size, count));
            for (var cluster = 0; cluster < count; firstRow += clusters.Sizes[first + cluster++])
            {
                if (Masks.Any(isSingular[cluster]))
                    faults = faults.With(isSingular[cluster], FaultKind.SingularDeletion, clusters.Order[firstRow]);
            }
        }

        return fit.Contrasts.Times(moves).Gram().Scaled(TLane.Of((clusters.Count - 1.0) / clusters.Count));
    }

    /// <summary>By L D L′, in place. Each column is a system, whose lower triangle runs down it row by row.</summary>
    /// <returns>For each, the lanes in which it is singular.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<TLane> Solve(LaneMatrix<TLane> systems, LaneMatrix<TLane> sides)
    {
        static int At(int i, int j) => (i * (i + 1) / 2) + j;
        var isSingular = systems.Workspace.Zeros(1, sides.Columns).Row(0);
        var inverses = systems.Workspace.Take(1, sides.Columns).Row(0);
        for (var j = 0; j < sides.Rows; j++)
        {
            Span<TLane> pivots = systems.Row(At(j, j)), side = sides.Row(j);
            for (var g = 0; g < pivots.Length; g++)
            {
                isSingular[g] |= Masks.NotAbove(pivots[g], TLane.Of(StandardErrors<TLane>.LeastSlack));
                inverses[g] = TLane.Of(1) / pivots[g];
            }

            // From the bottom, so that the entries above a row are still those from before it was scaled.
            for (var i = sides.Rows - 1; i > j; i--)
            {
                var multipliers = systems.Row(At(i, j));
                for (var g = 0; g < multipliers.Length; g++)
                {
                    var entry = multipliers[g];
                    multipliers[g] = entry * inverses[g];
                    systems[At(i, i), g] -= multipliers[g] * entry;
                }

                for (var k = j + 1; k < i; k++)
                    Subtract(systems.Row(At(i, k)), multipliers, systems.Row(At(k, j)));
                Subtract(sides.Row(i), multipliers, side);
            }

            for (var g = 0; g < side.Length; g++)
                side[g] *= inverses[g];
        }

        for (var i = sides.Rows - 1; i > 0; i--)
        {
            for (var j = 0; j < i; j++)
                Subtract(sides.Row(j), systems.Row(At(i, j)), sides.Row(i));
        }

        return isSingular;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(Span<TLane> from, ReadOnlySpan<TLane> a, ReadOnlySpan<TLane> b)
    {
        for (var g = 0; g < from.Length; g++)
            from[g] -= a[g] * b[g];
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>CR3. In an orthonormal basis Q, leaving out cluster g moves the estimates by (I − Qg′Qg)⁻¹ Qg′ug.</summary>
internal static class Jackknife<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>Each step of an elimination waits for the last, so it is taken for several clusters at once.</summary>
    private const int Together = 32;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LaneMatrix<TLane> Covariance(PointFit<TLane> fit, ref Faults faults)
    {
        var (clusters, workspace) = (fit.Sample.Rows.Clusters[0], fit.Root.Workspace);
        var (moves, size) = (fit.GroupScores.Copy(), fit.Root.Rows);
        var basis = fit.Moments is null ? clusters.Gathered(fit.Sample.Basis) : default;
        for (int first = 0, firstRow = 0; first < clusters.Count; first += Together)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            using var borrowed = workspace.Borrow();
            var count = Math.Min(Together, clusters.Count - first);
            var systems = workspace.Take(size * (size + 1) / 2, count);
            if (fit.Moments is { } moments)
                FromMoments(moments, first, size, systems);
            else
                FromRows(basis, firstRow, clusters.Sizes.AsSpan(first, count), systems);

            var isSingular = Solve(systems, moves.Block(0, first, size, count), fit.Sample.Effects.Dummies);
            for (var cluster = 0; cluster < count; firstRow += clusters.Sizes[first + cluster++])
            {
                if (Masks.Any(isSingular[cluster]))
                    faults = faults.With(isSingular[cluster], FaultKind.SingularDeletion, clusters.Order[firstRow]);
            }
        }

        return fit.Contrasts.Times(moves).Gram().Scaled(TLane.Of((clusters.Count - 1.0) / clusters.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FromMoments(ClusterMoments<TLane> moments, int first, int size, LaneMatrix<TLane> systems)
    {
        for (int i = 0, entry = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                Span<TLane> from = moments.Product(i, j)[first..], to = systems.Row(entry++);
                for (var g = 0; g < to.Length; g++)
                    to[g] = TLane.Of(i == j ? 1 : 0) - from[g];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FromRows(LaneMatrix<TLane> basis, int start, ReadOnlySpan<int> sizes, LaneMatrix<TLane> systems)
    {
        var own = basis.Workspace.Take(basis.Rows, basis.Rows);
        for (var cluster = 0; cluster < sizes.Length; start += sizes[cluster++])
        {
            InnerProducts<TLane>.WriteLower(basis.Block(0, start, basis.Rows, sizes[cluster]), own);
            for (int i = 0, entry = 0; i < basis.Rows; i++)
            {
                for (var j = 0; j <= i; j++)
                    systems[entry++, cluster] = TLane.Of(i == j ? 1 : 0) - own[i, j];
            }
        }
    }

    /// <summary>By L D L′, in place. Each column is a system, whose lower triangle runs down it row by row.</summary>
    /// <remarks>The first so many unknowns belong to effects. A level that leaves with its cluster is passed over.</remarks>
    /// <returns>For each, the lanes in which it is singular in the others.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<TLane> Solve(LaneMatrix<TLane> systems, LaneMatrix<TLane> sides, int dummies)
    {
        static int At(int i, int j) => (i * (i + 1) / 2) + j;
        var isSingular = systems.Workspace.Zeros(1, sides.Columns).Row(0);
        var inverses = systems.Workspace.Take(1, sides.Columns).Row(0);
        for (var j = 0; j < sides.Rows; j++)
        {
            Span<TLane> pivots = systems.Row(At(j, j)), side = sides.Row(j);
            for (var g = 0; g < pivots.Length; g++)
            {
                var isZero = Masks.NotAbove(pivots[g], TLane.Of(StandardErrors<TLane>.LeastSlack));
                inverses[g] = TLane.Select(isZero, TLane.Of(0), TLane.Of(1) / pivots[g]);
                if (j >= dummies)
                    isSingular[g] |= isZero;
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

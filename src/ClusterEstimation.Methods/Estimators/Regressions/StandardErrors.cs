using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The covariance of a fit's wanted coefficients, with the small-sample factors of R's sandwich.</summary>
internal static class StandardErrors<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>A leverage, of a row or of a cluster, that is this near 1 counts as 1.</summary>
    private const double LeastSlack = 1e-9;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Estimates<TLane> Of(PointFit<TLane> fit, Procedure procedure)
    {
        var rows = fit.Sample.Rows;
        var isClustered = procedure.IsClustered(rows);
        var faults = fit.Faults.WithAllIf(isClustered && rows.FewestClusters < 2, FaultKind.OneCluster)
            .With(fit.IsExact, FaultKind.ExactFit);
        var variance = fit.Index is null ? fit.ResidualSquares / TLane.Of(fit.ResidualFreedom) : TLane.Of(1);
        var covariance = procedure.Errors switch
        {
            ErrorKind.Classical => fit.Contrasts.Gram().Scaled(variance),
            ErrorKind.Hc0 or ErrorKind.Cr0 => Meat<TLane>.Plain(fit.Scores, rows, procedure),
            ErrorKind.Hc2 or ErrorKind.Hc3 => Leveraged(fit, procedure.Errors, ref faults),
            ErrorKind.Cr3 => Jackknife(fit, ref faults),
            _ when isClustered =>
                Meat<TLane>.Clustered(fit.Scores, rows, correctsForFew: true).Scaled(TLane.Of(ClusterFactor(fit, procedure))),
            _ => Meat<TLane>.Plain(fit.Scores, rows, procedure).Scaled(TLane.Of((double)rows.Count / fit.ResidualFreedom)),
        };
        var negative = isClustered && rows.Clusters.Count == 2 ? ZeroNegativeEigenvalues(covariance) : TLane.Of(0);

        // Scores can cancel within every cluster, which leaves rounding that would pass for great precision.
        for (var i = 0; procedure.Errors != ErrorKind.Classical && i < covariance.Rows; i++)
        {
            var least = fit.Contrasts.Squares(i) * variance * TLane.Of(1e-20);
            faults = faults.With(Masks.NotAbove(covariance[i, i], least), FaultKind.ZeroError, fit.Wanted[i]);
        }

        return new Estimates<TLane>(fit, covariance, procedure.Freedom(rows, fit.Regressors), faults)
        {
            MostRestrictions = isClustered ? rows.FewestClusters - 1 : int.MaxValue,
            NegativeEigenvalues = negative,
        };
    }

    /// <summary>(n − 1)/(n − k), which likelihoods go without.</summary>
    private static double ClusterFactor(PointFit<TLane> fit, Procedure procedure)
    {
        var rows = fit.Sample.Rows;
        var effects = procedure.CountsNested ? rows.EffectRank : rows.EffectRankBetweenClusters;
        return fit.Index is null ? (rows.Count - 1.0) / (rows.Count - fit.Regressors - effects) : 1;
    }

    /// <summary>HC2 divides each squared score by 1 − h, and HC3 by its square (MacKinnon and White 1985).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> Leveraged(PointFit<TLane> fit, ErrorKind errors, ref Faults faults)
    {
        var ofEffects = fit.Sample.Effects.Absorbed.Length > 0 ? fit.Sample.Effects.Leverage : null;
        var leverage = fit.Leverage.Row(0);
        var weights = fit.Scores.Workspace.Take(1, leverage.Length).Row(0);
        for (var row = 0; row < leverage.Length; row++)
        {
            var slack = TLane.Of(1 - (ofEffects?[row] ?? 0)) - leverage[row];
            if (Masks.NotAbove(slack, TLane.Of(LeastSlack)) is var isFull && Masks.Any(isFull))
                faults = faults.With(isFull, FaultKind.FullLeverage, row);
            weights[row] = TLane.Of(1) / (errors == ErrorKind.Hc3 ? slack * slack : slack);
        }

        return fit.Scores.Weighted(weights).SymmetricProduct(fit.Scores);
    }

    /// <summary>CR3. In an orthonormal basis Q, leaving out cluster g moves the estimates by (I − Qg′Qg)⁻¹ Qg′ug.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> Jackknife(PointFit<TLane> fit, ref Faults faults)
    {
        var (clusters, workspace) = (fit.Sample.Rows.Clusters[0], fit.Root.Workspace);
        var (basis, residuals) = (clusters.Gathered(fit.Sample.Basis), clusters.Gathered(fit.Residuals));
        var moves = workspace.Take(clusters.Count, basis.Rows);
        for (int cluster = 0, start = 0; cluster < clusters.Count; start += clusters.Sizes[cluster++])
        {
            using var borrowed = workspace.Borrow();
            var own = basis.Block(0, start, basis.Rows, clusters.Sizes[cluster]);
            var rest = workspace.Identity(basis.Rows).Add(own.Gram(), TLane.Of(-1)).Cholesky(tolerance: 0, out var isSingular);
            for (var i = 0; i < basis.Rows; i++)
                isSingular |= Masks.NotAbove(rest[i, i] * rest[i, i], TLane.Of(LeastSlack));
            if (Masks.Any(isSingular))
                faults = faults.With(isSingular, FaultKind.SingularDeletion, clusters.Order[start]);

            var move = residuals.Block(0, start, 1, own.Columns).TimesTransposed(own);
            rest.Solve(move.Row(0));
            move.CopyTo(moves.RowsFrom(cluster, 1));
        }

        return fit.Contrasts.TimesTransposed(moves).Gram().Scaled(TLane.Of((clusters.Count - 1.0) / clusters.Count));
    }

    /// <returns>How many there were. A lane with none keeps its bits.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane ZeroNegativeEigenvalues(LaneMatrix<TLane> covariance)
    {
        var (values, vectors) = covariance.Eigen();
        var count = TLane.Of(0);
        foreach (ref var value in values.Row(0))
        {
            var isNegative = TLane.Less(value, TLane.Of(0));
            count += isNegative & TLane.Of(1);
            value &= isNegative;
        }

        var columns = vectors.Transposed();
        covariance.Add(columns.Weighted(values.Row(0)).SymmetricProduct(columns), TLane.Of(-1));
        return count;
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The covariance of a fit's wanted coefficients, with the small-sample factors of R's sandwich.</summary>
internal static class StandardErrors<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>A leverage, of a row or of a cluster, that is this near 1 counts as 1.</summary>
    public const double LeastSlack = 1e-9;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Estimates<TLane> Of(PointFit<TLane> fit, Procedure procedure)
    {
        var rows = fit.Sample.Rows;
        var isClustered = procedure.IsClustered(rows);
        var faults = fit.Faults.WithAllIf(isClustered && rows.FewestClusters < 2, FaultKind.OneCluster)
            .With(fit.IsExact, FaultKind.ExactFit);
        var variance = fit.Index is null ? fit.ResidualSquares / TLane.Of(fit.ResidualFreedom) : TLane.Of(1);
        var covariance = procedure.Errors == ErrorKind.Classical ? fit.Bread.Scaled(variance)
            : isClustered ? Clustered(fit, procedure, ref faults)
            : Robust(fit, procedure, ref faults);
        var negative = isClustered && rows.Clusters.Count == 2 ? ZeroNegativeEigenvalues(covariance) : TLane.Of(0);

        // Scores can cancel within every cluster, which leaves rounding that would pass for great precision.
        for (var i = 0; procedure.Errors != ErrorKind.Classical && i < covariance.Rows; i++)
        {
            var least = fit.Bread[i, i] * variance * TLane.Of(1e-20);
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
    private static LaneMatrix<TLane> Robust(PointFit<TLane> fit, Procedure procedure, ref Faults faults)
    {
        if (procedure.Errors is ErrorKind.Hc2 or ErrorKind.Hc3)
        {
            var (scores, fullLeverage) = fit.LeveragedScores;
            faults = faults.With(fullLeverage);
            return scores.SymmetricProduct(procedure.Errors == ErrorKind.Hc3 ? scores : fit.Scores);
        }

        var meat = procedure.Errors == ErrorKind.NeweyWest
            ? Meat<TLane>.Plain(fit.Influence, fit.Residuals, fit.Sample.Rows, procedure)
            : fit.ScoreProducts;
        return procedure.Errors == ErrorKind.Hc0 ? meat : meat.Scaled(TLane.Of((double)fit.Sample.Rows.Count / fit.ResidualFreedom));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> Clustered(PointFit<TLane> fit, Procedure procedure, ref Faults faults) => procedure.Errors switch
    {
        ErrorKind.Cr0 => Meat<TLane>.Clustered(fit.Influence, fit.Residuals, fit.Sample.Rows, correctsForFew: false),
        ErrorKind.Cr3 => Jackknife<TLane>.Covariance(fit, ref faults),
        _ => fit.ClusteredProducts.Scaled(TLane.Of(ClusterFactor(fit, procedure))),
    };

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

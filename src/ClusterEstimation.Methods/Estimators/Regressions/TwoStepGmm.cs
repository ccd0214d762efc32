using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>Hansen's (1982) efficient estimator of a linear equation, with uncentred weights from 2SLS.</summary>
/// <remarks>It is found as a move from 2SLS, in bases that make both the instruments and their fit orthonormal.</remarks>
internal static class TwoStepGmm<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const double LeastPivot = 1e-12;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Estimates<TLane> Of(PointFit<TLane> twoStage, Procedure procedure)
    {
        var (sample, rows) = (twoStage.Sample, twoStage.Sample.Rows);
        var count = sample.Roles.AllInstruments;
        var faults = twoStage.Faults.With(twoStage.IsExact, FaultKind.ExactFit)
            .WithAllIf(procedure.NeedsClusters && rows.FewestClusters < 2, FaultKind.OneCluster)
            .WithAllIf(procedure.NeedsClusters && rows.FewestClusters < count, FaultKind.FewerClustersThanInstruments);

        var slopes = twoStage.Root.Times(sample.FirstStage().Times(sample.Factor.Block(0, 0, count, count)));
        var whitening = Whitening(twoStage, procedure, ref faults);
        var weighted = slopes.TimesTransposed(whitening);
        var moments = twoStage.Residuals.TimesTransposed(sample.Basis).TimesTransposed(whitening);
        var move = moments.TimesTransposed(weighted);
        weighted.Gram().Cholesky(tolerance: 0, out _).Solve(move.Row(0));
        var j = moments.Add(move.Times(weighted), TLane.Of(-1)).Squares();

        var coefficients = move.Times(twoStage.Root).Add(twoStage.Coefficients, TLane.Of(1));
        var fit = LinearFits<TLane>.Instrumented(sample, twoStage.Wanted, faults, coefficients, twoStage.Root, twoStage.Kappa);
        var information = slopes.TimesTransposed(Whitening(fit, procedure, ref faults)).Gram();
        var covariance = fit.Contrasts.TimesTransposed(information.Cholesky(tolerance: 0, out _).InverseOfLower()).Gram();
        return new Estimates<TLane>(fit, covariance, procedure.Freedom(rows, fit.Regressors), faults)
        {
            MostRestrictions = procedure.NeedsClusters ? rows.FewestClusters - 1 : int.MaxValue,
            J = j,
        };
    }

    /// <summary>The inverse factor of S, the moments' variance at a fit's residuals.</summary>
    private static LaneMatrix<TLane> Whitening(PointFit<TLane> fit, Procedure procedure, ref Faults faults)
    {
        var variance = Meat<TLane>.Plain(fit.Sample.Basis, fit.Residuals, fit.Sample.Rows, procedure);
        var factor = variance.Cholesky(LeastPivot, out var isSingular);

        // A moment that is zero in every row has no scale of its own to be judged by.
        var least = fit.ResidualSquares * TLane.Of(LeastPivot / fit.Sample.Rows.Count);
        for (var i = 0; i < factor.Rows; i++)
            isSingular |= Masks.NotAbove(factor[i, i] * factor[i, i], least);
        faults = faults.With(isSingular, FaultKind.SingularWeights);
        return factor.InverseOfLower();
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>Least squares and the k-class estimators, from the factor of the cross-products alone.</summary>
internal static class LinearFits<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>Residuals below this share of the outcome's length are rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>One variable on the exogenous regressors and instruments: OLS, or a first stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PointFit<TLane> LeastSquares(FactoredSample<TLane> sample, int outcome, int[] wanted)
    {
        var count = sample.Roles.AllInstruments;
        var coefficients = sample.Factor.Block(outcome, 0, 1, count).Times(sample.InverseFactor);
        var squares = sample.Factor.Block(outcome, count, 1, outcome - count + 1).Squares();
        return new PointFit<TLane>(sample, wanted)
        {
            Faults = sample.Faults,
            Coefficients = coefficients,
            Root = sample.InverseFactor,
            ResidualSquares = squares,
            IsExact = IsExact(sample, outcome, squares),
            FindResiduals = () => Residuals(sample, outcome, coefficients),
        };
    }

    /// <summary>b = [X′(I − κM)X]⁻¹ X′(I − κM)y, where M removes all the instruments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PointFit<TLane> KClass(FactoredSample<TLane> sample, Estimator estimator, int[] wanted)
    {
        var (roles, workspace) = (sample.Roles, sample.Factor.Workspace);
        var (exogenous, endogenous, count) = (roles.Exogenous, roles.Endogenous, roles.Regressors);
        var excess = ExcessOfKappa(sample, estimator);
        var products = sample.ExplainedProducts.Copy().Add(sample.UnexplainedProducts, TLane.Of(0) - excess);
        var lower = products.Block(0, 0, endogenous, endogenous).Cholesky(1e-13, out var isUnidentified);

        // The factor of X′(I − κM)X is that of the exogenous regressors, with these rows below it.
        var factor = workspace.Zeros(count, count);
        sample.Factor.Block(0, 0, exogenous, exogenous).CopyTo(factor.Block(0, 0, exogenous, exogenous));
        sample.Factor.Block(roles.AllInstruments, 0, endogenous, exogenous).CopyTo(factor.Block(exogenous, 0, endogenous, exogenous));
        lower.CopyTo(factor.Block(exogenous, exogenous, endogenous, endogenous));
        var root = factor.InverseOfLower();

        var outcome = workspace.Take(1, count);
        sample.Factor.Block(roles.Outcome, 0, 1, exogenous).CopyTo(outcome.Block(0, 0, 1, exogenous));
        products.Block(endogenous, 0, 1, endogenous).TimesTransposed(root.Block(exogenous, exogenous, endogenous, endogenous))
            .CopyTo(outcome.Block(0, exogenous, 1, endogenous));

        var faults = sample.Faults;
        for (var i = 0; i < endogenous; i++)
        {
            var (variable, least) = (roles.AllInstruments + i, sample.Lengths[0, roles.AllInstruments + i]);
            var beyondExogenous = TLane.Sqrt(sample.ExplainedProducts[i, i] + sample.UnexplainedProducts[i, i]);
            var isCollinear = Masks.NotAbove(beyondExogenous, least * TLane.Of(FactoredSample<TLane>.LeastShare));
            faults = faults.With(isCollinear, FaultKind.Collinear, variable - sample.Effects.Dummies);
            isUnidentified |= Masks.NotAbove(lower[i, i], least * TLane.Of(1e-11));
        }

        faults = faults.With(isUnidentified, FaultKind.NotIdentified);
        return Instrumented(sample, wanted, faults, outcome.Times(root), root, TLane.Of(1) + excess);
    }

    /// <summary>Any estimates of an equation with instruments, with their residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PointFit<TLane> Instrumented(
        FactoredSample<TLane> sample, int[] wanted, Faults faults, LaneMatrix<TLane> coefficients, LaneMatrix<TLane> root,
        TLane kappa)
    {
        var (roles, workspace) = (sample.Roles, sample.Factor.Workspace);
        var combination = workspace.Zeros(1, roles.Outcome + 1);
        for (var i = 0; i < roles.Regressors; i++)
            combination[0, i < roles.Exogenous ? i : i + roles.Instruments] = TLane.Of(0) - coefficients[0, i];
        combination[0, roles.Outcome] = TLane.Of(1);
        var inBasis = combination.Times(sample.Factor);
        var squares = inBasis.Squares();
        return new PointFit<TLane>(sample, wanted)
        {
            Faults = faults,
            Coefficients = coefficients,
            Root = root,
            IsInstrumented = true,
            Kappa = kappa,
            ResidualSquares = squares,
            InstrumentedSquares = inBasis.Block(0, 0, 1, roles.AllInstruments).Squares(),
            IsExact = IsExact(sample, roles.Outcome, squares),
            FindResiduals = () => combination.Times(sample.Variables),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> Residuals(FactoredSample<TLane> sample, int outcome, LaneMatrix<TLane> coefficients)
    {
        var combination = coefficients.Workspace.Zeros(1, outcome + 1);
        combination.Block(0, 0, 1, coefficients.Columns).Add(coefficients, TLane.Of(-1));
        combination[0, outcome] = TLane.Of(1);
        return combination.Times(sample.Variables.RowsFrom(0, outcome + 1));
    }

    /// <summary>Whether so small a sum of squared residuals of a variable is only rounding.</summary>
    public static TLane IsExact(FactoredSample<TLane> sample, int outcome, TLane squares) =>
        TLane.LessOrEqual(TLane.Sqrt(squares), sample.Lengths[0, outcome] * TLane.Of(Rounding));

    /// <summary>κ − 1, which unlike κ keeps its digits in a large sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane ExcessOfKappa(FactoredSample<TLane> sample, Estimator estimator)
    {
        if (estimator is not (Estimator.Liml or Estimator.Fuller))
            return TLane.Of(0);
        var fuller = TLane.Of(estimator == Estimator.Fuller ? 1.0 / sample.FreedomOfInstruments : 0);
        if (sample.Roles.Instruments == sample.Roles.Endogenous)
            return TLane.Of(0) - fuller;

        return sample.LeastExplainedRatio(sample.Roles.Endogenous + 1) - fuller;
    }
}

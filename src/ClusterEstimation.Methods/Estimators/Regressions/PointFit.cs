using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>Estimates, with all that their standard errors are made from. Costly parts are made on first use.</summary>
/// <param name="sample">What was fitted.</param>
/// <param name="wanted">The coefficients whose errors are needed, numbered after any dummies.</param>
internal sealed class PointFit<TLane>(FactoredSample<TLane> sample, int[] wanted)
    where TLane : unmanaged, ILane<TLane>
{
    private LaneMatrix<TLane>? _residuals, _contrasts, _influence, _scores, _leverage;

    public FactoredSample<TLane> Sample => sample;

    public int[] Wanted => wanted;

    public required Faults Faults { get; init; }

    /// <summary>One row: dummies, exogenous regressors, endogenous ones.</summary>
    public required LaneMatrix<TLane> Coefficients { get; init; }

    /// <summary>The bread of the sandwich is Root′ Root.</summary>
    public required LaneMatrix<TLane> Root { get; init; }

    /// <summary>Gives a row: the residuals, or in a likelihood the slopes in each row's index.</summary>
    public required Func<LaneMatrix<TLane>> FindResiduals { get; init; }

    /// <summary>The regressors' first-stage coefficients; null where they are their own instruments.</summary>
    public LaneMatrix<TLane>? FirstStage { get; init; }

    /// <summary>Each row's x′b in a likelihood; null in a linear model.</summary>
    public LaneMatrix<TLane>? Index { get; init; }

    /// <summary>u′u in a linear model.</summary>
    public TLane ResidualSquares { get; init; }

    /// <summary>The part of that which the instruments explain.</summary>
    public TLane InstrumentedSquares { get; init; }

    /// <summary>The lanes in which the residuals are only rounding.</summary>
    public TLane IsExact { get; init; }

    /// <summary>Of a k-class estimator.</summary>
    public TLane Kappa { get; init; }

    /// <summary>The coefficients, without any dummies'.</summary>
    public int Regressors => Coefficients.Columns - sample.Effects.Dummies;

    /// <summary>n − k, with the effects among the k.</summary>
    public int ResidualFreedom => sample.Rows.Count - Coefficients.Columns - sample.Effects.AbsorbedRank;

    public LaneMatrix<TLane> Residuals => _residuals ??= FindResiduals();

    /// <summary>The wanted rows of Root′. In least squares they give the coefficients from those of the basis.</summary>
    public LaneMatrix<TLane> Contrasts => _contrasts ??= WantedRows(Root.Transposed());

    /// <summary>For each wanted coefficient, how far each row's residual moves it.</summary>
    public LaneMatrix<TLane> Influence => _influence ??= FindInfluence();

    /// <summary>The influence times the residual.</summary>
    public LaneMatrix<TLane> Scores => _scores ??= Influence.Weighted(Residuals.Row(0));

    /// <summary>Each row's leverage in least squares, without that of absorbed effects.</summary>
    public LaneMatrix<TLane> Leverage => _leverage ??= ColumnSquares(sample.Basis);

    /// <summary>From a matrix with a row for each coefficient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> WantedRows(LaneMatrix<TLane> all) =>
        all.RowsFrom(sample.Effects.Dummies, Regressors).Pick(wanted);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> ColumnSquares(LaneMatrix<TLane> matrix)
    {
        var squares = matrix.Workspace.Zeros(1, matrix.Columns);
        for (var row = 0; row < matrix.Rows; row++)
        {
            Span<TLane> from = matrix.Row(row), to = squares.Row(0);
            for (var i = 0; i < to.Length; i++)
                to[i] = TLane.MultiplyAdd(from[i], from[i], to[i]);
        }

        return squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> FindInfluence()
    {
        var bread = Contrasts.Times(Root);
        var loadings = FirstStage is { } firstStage ? bread.Times(firstStage) : bread;
        return loadings.Times(sample.Variables.RowsFrom(0, sample.Roles.AllInstruments));
    }
}

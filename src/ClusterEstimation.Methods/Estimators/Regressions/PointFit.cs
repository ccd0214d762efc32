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
    private LaneMatrix<TLane>? _residuals, _contrasts, _bread, _influence, _scores, _scoreProducts, _clusteredProducts, _groupScores;
    private (LaneMatrix<TLane>, Faults)? _leveragedScores;

    public FactoredSample<TLane> Sample => sample;

    public int[] Wanted => wanted;

    public required Faults Faults { get; init; }

    /// <summary>One row: dummies, exogenous regressors, endogenous ones.</summary>
    public required LaneMatrix<TLane> Coefficients { get; init; }

    /// <summary>The bread of the sandwich is Root′ Root.</summary>
    public required LaneMatrix<TLane> Root { get; init; }

    /// <summary>Gives a row: the residuals, or in a likelihood the slopes in each row's index.</summary>
    public required Func<LaneMatrix<TLane>> FindResiduals { get; init; }

    /// <summary>Whether the scores have the regressors' first-stage fits in their place.</summary>
    public bool IsInstrumented { get; init; }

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
    public LaneMatrix<TLane> Contrasts => _contrasts ??= FindContrasts();

    /// <summary>For each wanted coefficient, how far each row's residual moves it.</summary>
    public LaneMatrix<TLane> Influence => _influence ??= FindInfluence();

    /// <summary>The influence times the residual.</summary>
    public LaneMatrix<TLane> Scores => _scores ??= Influence.Weighted(Residuals.Row(0));

    /// <summary>The wanted part of the bread, which must not be changed.</summary>
    public LaneMatrix<TLane> Bread => _bread ??= Contrasts.Gram();

    /// <summary>HC0, which must not be changed.</summary>
    public LaneMatrix<TLane> ScoreProducts => _scoreProducts ??= Scores.Gram();

    /// <summary>CR1 without its (n − 1)/(n − k), which must not be changed.</summary>
    public LaneMatrix<TLane> ClusteredProducts => _clusteredProducts ??= Moments is null
        ? Meat<TLane>.Clustered(Influence, Residuals, sample.Rows, correctsForFew: true)
        : Contrasts.Times(GroupScores).Gram().Scaled(TLane.Of(GroupScores.Columns / (GroupScores.Columns - 1.0)));

    /// <summary>Null where it is quicker to go over the rows again.</summary>
    public ClusterMoments<TLane>? Moments => field ??= sample.ProductsByCluster is not null && Index is null ? new(this) : null;

    /// <summary>In least squares, the scores of the orthonormal basis, summed by cluster if there are clusters.</summary>
    public LaneMatrix<TLane> GroupScores =>
        _groupScores ??= Moments?.Scores ?? sample.Rows.WildGroups.Products(sample.Basis, Residuals.Row(0));

    /// <summary>In least squares, the scores over 1 less the leverage, and the lanes in which a row has none to spare.</summary>
    public (LaneMatrix<TLane> Scores, Faults Faults) LeveragedScores => _leveragedScores ??= FindLeveragedScores();

    /// <returns>The highest leverage.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TLane DivideBySlack(ReadOnlySpan<TLane> scores, ReadOnlySpan<TLane> leverage, Span<TLane> quotients)
    {
        var highest = TLane.Of(0);
        for (var row = 0; row < leverage.Length; row++)
        {
            highest = TLane.AtLeast(highest, leverage[row]);
            quotients[row] = scores[row] / (TLane.Of(1) - leverage[row]);
        }

        return highest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> FindContrasts()
    {
        var (root, contrasts) = (Root, Root.Workspace.Take(wanted.Length, Root.Rows));
        for (var i = 0; i < wanted.Length; i++)
        {
            for (var j = 0; j < root.Rows; j++)
                contrasts[i, j] = root[j, sample.Effects.Dummies + wanted[i]];
        }

        return contrasts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (LaneMatrix<TLane>, Faults) FindLeveragedScores()
    {
        var (faults, least) = (default(Faults), TLane.Of(StandardErrors<TLane>.LeastSlack));
        var leverage = sample.Leverage().Row(0);
        var ofEffects = sample.Effects.Absorbed.Length > 0 ? sample.Effects.Leverage : [];
        for (var row = 0; row < ofEffects.Length; row++)
            leverage[row] += TLane.Of(ofEffects[row]);

        var (scores, highest) = (Scores, TLane.Of(0));
        var leveraged = scores.Workspace.Take(scores.Rows, scores.Columns);
        for (var i = 0; i < scores.Rows; i++)
            highest = DivideBySlack(scores.Row(i), leverage, leveraged.Row(i));
        for (var row = 0; Masks.Any(TLane.LessOrEqual(TLane.Of(1) - highest, least)) && row < leverage.Length; row++)
            faults = faults.With(TLane.LessOrEqual(TLane.Of(1) - leverage[row], least), FaultKind.FullLeverage, row);
        return (leveraged, faults);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> FindInfluence()
    {
        var bread = Contrasts.Times(Root);
        var loadings = IsInstrumented ? bread.Times(sample.FirstStage()) : bread;
        return loadings.Times(sample.Variables.RowsFrom(0, sample.Roles.AllInstruments));
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>How many variables of each kind a regression has. They stand in this order, and then the outcome.</summary>
/// <param name="Exogenous">With the constant, if there is one.</param>
/// <param name="Instruments">Those that are excluded from the equation.</param>
/// <param name="Endogenous">The regressors that they instrument.</param>
internal readonly record struct Roles(int Exogenous, int Instruments, int Endogenous)
{
    public int Regressors => Exogenous + Endogenous;

    public int AllInstruments => Exogenous + Instruments;

    /// <summary>The outcome's place, which is last.</summary>
    public int Outcome => AllInstruments + Endogenous;
}

/// <summary>A regression's variables with their effects taken out, and the triangular factor of their cross-products.</summary>
internal sealed class FactoredSample<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>A variable of which the others leave less than this share of its length is collinear, as in R.</summary>
    public const double LeastShare = 1e-7;

    /// <summary>Cross-products lose the digits of a variance inflation factor. Beyond four, the rows are used.</summary>
    private const double LeastPivot = 1e-4;

    private LaneMatrix<TLane>? _inverse, _basis, _explained, _unexplained;

    /// <param name="variables">A row for each, in the order of their roles. They are not changed.</param>
    /// <param name="roles">Those roles.</param>
    /// <param name="rows">The sample.</param>
    /// <param name="effects">What to do with its effects.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FactoredSample(LaneMatrix<TLane> variables, Roles roles, RegressionRows rows, EffectPlan effects)
    {
        (Rows, Effects) = (rows, effects);
        Roles = roles with { Exogenous = effects.Dummies + roles.Exogenous };
        Variables = rows.Effects.Count == 0 ? variables : WithDummies(variables);
        Lengths = variables.Workspace.Take(1, Variables.Rows);

        var isUnsolved = TLane.Of(0);
        for (var i = 0; effects.Absorbed.Length > 0 && i < Variables.Rows; i++)
        {
            Lengths[0, i] = TLane.Sqrt(Variables.Squares(i));
            isUnsolved |= Absorber<TLane>.Absorb(effects.Absorbed, Variables.RowsFrom(i, 1));
        }

        ProductsByCluster = ClusterMoments<TLane>.Suit(Roles, rows)
            ? ClusterMoments<TLane>.RawProducts(Variables, rows.Clusters[0])
            : null;
        var products = ProductsByCluster is { } byCluster ? ClusterMoments<TLane>.Total(byCluster) : Variables.Gram();
        for (var i = 0; effects.Absorbed.Length == 0 && i < Variables.Rows; i++)
            Lengths[0, i] = TLane.Sqrt(products[i, i]);
        var factor = products.Cholesky(LeastPivot, out var isRough);
        (IsRough, Factor) = (isRough, Masks.Any(isRough) ? Variables.FactorOfRows().Where(isRough, factor) : factor);
        Faults = FindFaults(isUnsolved);
    }

    public RegressionRows Rows { get; }

    public EffectPlan Effects { get; }

    /// <summary>Any dummies come first, as exogenous regressors.</summary>
    public Roles Roles { get; }

    public LaneMatrix<TLane> Variables { get; }

    /// <summary>Of the variables, before any effect was taken out.</summary>
    public LaneMatrix<TLane> Lengths { get; }

    /// <summary>From <see cref="ClusterMoments{TLane}.RawProducts"/>, where those suit the sample.</summary>
    public LaneMatrix<TLane>? ProductsByCluster { get; }

    /// <summary>Lower triangular. Row i has variable i in an orthonormal basis of those up to it.</summary>
    public LaneMatrix<TLane> Factor { get; }

    public Faults Faults { get; }

    /// <summary>The lanes in which cross-products of the variables would lose too many digits.</summary>
    public TLane IsRough { get; }

    /// <summary>The inverse of the factor of the exogenous regressors and instruments.</summary>
    public LaneMatrix<TLane> InverseFactor =>
        _inverse ??= Factor.Block(0, 0, Roles.AllInstruments, Roles.AllInstruments).InverseOfLower();

    /// <summary>Orthonormal rows that span those variables.</summary>
    public LaneMatrix<TLane> Basis => _basis ??= FindBasis();

    /// <summary>The endogenous regressors and the outcome, as far as the excluded instruments explain them.</summary>
    public LaneMatrix<TLane> Explained =>
        Factor.Block(Roles.AllInstruments, Roles.Exogenous, Roles.Endogenous + 1, Roles.Instruments);

    /// <summary>What no instrument explains of them.</summary>
    public LaneMatrix<TLane> Unexplained =>
        Factor.Block(Roles.AllInstruments, Roles.AllInstruments, Roles.Endogenous + 1, Roles.Endogenous + 1);

    /// <summary>Their cross-products, which must not be changed.</summary>
    public LaneMatrix<TLane> ExplainedProducts => _explained ??= Explained.Gram();

    /// <inheritdoc cref="ExplainedProducts"/>
    public LaneMatrix<TLane> UnexplainedProducts => _unexplained ??= Unexplained.Gram();

    /// <summary>n − L, with the effects counted among the L instruments.</summary>
    public int FreedomOfInstruments => Rows.Count - Roles.AllInstruments - Effects.AbsorbedRank;

    /// <summary>
    /// Over all combinations of the first so many of the endogenous regressors and the outcome, the least ratio of what
    /// the excluded instruments explain to what they leave.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLane LeastExplainedRatio(int count)
    {
        var explained = Explained.RowsFrom(0, count);
        var total = ExplainedProducts.Block(0, 0, count, count).Copy().Add(UnexplainedProducts, TLane.Of(1));
        var shares = total.Cholesky(tolerance: 0, out _).InverseOfLower().Times(explained).Gram().Eigen().Values;
        var least = shares[0, 0];
        foreach (var share in shares.Row(0))
            least = TLane.Select(TLane.Less(share, least), share, least);
        return least / (TLane.Of(1) - least);
    }

    /// <summary>Each regressor's coefficients on the exogenous regressors and instruments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> FirstStage()
    {
        var firstStage = Factor.Workspace.Zeros(Roles.Regressors, Roles.AllInstruments);
        for (var i = 0; i < Roles.Exogenous; i++)
            firstStage[i, i] = TLane.Of(1);
        Factor.Block(Roles.AllInstruments, 0, Roles.Endogenous, Roles.AllInstruments).Times(InverseFactor)
            .CopyTo(firstStage.RowsFrom(Roles.Exogenous, Roles.Endogenous));
        return firstStage;
    }

    /// <summary>Each row's leverage among the exogenous regressors and instruments, without that of absorbed effects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Leverage()
    {
        var leverage = Variables.Workspace.Take(1, Variables.Columns);
        RowCombinations<TLane>.WriteSquaredLengths(InverseFactor, Variables, leverage.Row(0));
        return leverage;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> FindBasis()
    {
        var (inverse, basis) = (InverseFactor, Variables.Workspace.Take(Roles.AllInstruments, Variables.Columns));
        for (var i = 0; i < inverse.Rows; i++)
        {
            Variables.Workspace.Cancellation.ThrowIfCancellationRequested();
            RowCombinations<TLane>.Write(inverse.Row(i)[..(i + 1)], Variables, basis.Row(i));
        }

        return basis;
    }

    private LaneMatrix<TLane> WithDummies(LaneMatrix<TLane> variables)
    {
        var all = variables.Workspace.Take(Effects.Dummies + variables.Rows, variables.Columns);
        Effects.WriteDummies(all);
        variables.CopyTo(all.RowsFrom(Effects.Dummies, variables.Rows));
        return all;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Faults FindFaults(TLane isUnsolved)
    {
        var faults = default(Faults);
        for (var i = 0; i < Variables.Rows; i++)
            faults = faults.With(Masks.NotFinite(Lengths[0, i]), FaultKind.NotFinite, i - Effects.Dummies);
        faults = faults.WithAllIf(FreedomOfInstruments <= 0, FaultKind.TooFewRows).With(isUnsolved, FaultKind.EffectsUnsolved);
        for (var i = 0; i < Roles.AllInstruments; i++)
        {
            var isCollinear = Masks.NotAbove(Factor[i, i], Lengths[0, i] * TLane.Of(LeastShare));
            faults = faults.With(isCollinear, FaultKind.Collinear, i - Effects.Dummies);
        }

        return faults;
    }
}

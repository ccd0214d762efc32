using System.Text.Json.Serialization;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Estimators.Regressions;

internal enum Estimator
{
    Ols,
    [JsonStringEnumMemberName("2sls")]
    TwoStage,
    Liml,
    Fuller,
    Gmm,
    AndersonRubin,
    Logit,
    Probit,
    Poisson,
}

internal enum ErrorKind
{
    Classical,
    Hc0,
    Hc1,
    Hc2,
    Hc3,
    Cr0,
    Cr1,
    Cr3,
    NeweyWest,
    Wild,
    WildWebb,
}

internal enum CriticalValues
{
    T,
    Normal,
}

/// <summary>An estimator with one way to judge its precision.</summary>
internal sealed record Procedure(Estimator Estimator, ErrorKind Errors)
{
    /// <summary>Of Newey-West errors; null for the usual rule.</summary>
    public int? Lag { get; init; }

    /// <summary>Whether CR1's factor counts each effect that is nested in the clusters.</summary>
    public bool CountsNested { get; init; }

    /// <summary>Null for those that are usual with the estimator.</summary>
    public CriticalValues? CriticalValues { get; init; }

    public string Label => $"{ChoiceType.Word(Estimator)}/{ChoiceType.Word(Errors)}";

    public bool IsLikelihood => Estimator is Estimator.Logit or Estimator.Probit or Estimator.Poisson;

    public bool UsesInstruments => Estimator is not Estimator.Ols && !IsLikelihood;

    public bool IsWild => Errors is ErrorKind.Wild or ErrorKind.WildWebb;

    public bool NeedsClusters => Errors is ErrorKind.Cr0 or ErrorKind.Cr1 or ErrorKind.Cr3;

    /// <summary>Whether these errors are defined for this estimator.</summary>
    public bool Exists => (Estimator, Errors) switch
    {
        (Estimator.Ols, _) => true,
        (Estimator.AndersonRubin, _) => Errors == ErrorKind.Classical,
        (Estimator.Gmm, ErrorKind.Classical) => false,
        _ => Errors is not (ErrorKind.Hc2 or ErrorKind.Hc3 or ErrorKind.Cr3) && !IsWild,
    };

    /// <summary>The degrees of freedom of its t and F tests; infinite where they are normal and χ².</summary>
    /// <param name="rows">The sample.</param>
    /// <param name="columns">The regressors, without the effects.</param>
    public double Freedom(RegressionRows rows, int columns)
    {
        var usual = IsLikelihood || Estimator == Estimator.Gmm
            ? Regressions.CriticalValues.Normal
            : Regressions.CriticalValues.T;
        return (CriticalValues ?? usual) == Regressions.CriticalValues.Normal ? double.PositiveInfinity
            : IsClustered(rows) ? rows.FewestClusters - 1
            : rows.Count - columns - rows.EffectRank;
    }

    public bool IsClustered(RegressionRows rows) => NeedsClusters || (IsWild && rows.Clusters.Count > 0);

    /// <summary>Which effects must be regressors, and cannot be absorbed.</summary>
    public EffectPlan EffectsOf(RegressionRows rows) =>
        IsLikelihood ? rows.NoneAbsorbed : IsWild || Errors == ErrorKind.Cr3 ? rows.NestedAbsorbed : rows.AllAbsorbed;
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Learning.Bootstraps;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;

namespace ClusterEstimation.Methods.Learning.Reporting;

/// <summary>All that one fit found. The forecasts are those at the estimate, by cell.</summary>
internal sealed record PanelFit(
    LearningFitSettings Settings, LearningRule Rule, ObservedPanel Panel, Projection[] Grid, LearningEstimate Estimate, double[] Forecasts, SupFTest Wild,
    SupFTest Clustered)
{
    /// <summary>Null if the job has no placebos.</summary>
    public required SupFTest? Placebo { get; init; }

    public PanelShape Shape => Panel.Shape;

    public double Critical => Significance.CriticalValue(Settings.Level);

    public double SupF => Shape.Count * (Estimate.Total - Estimate.Residual) / Estimate.Residual;

    /// <summary>The plain bootstrap alone rejects far too often when errors last within a cohort.</summary>
    public bool BootstrapsReject => Rejects(Wild) && Rejects(Clustered);

    /// <summary>Whether every test rejects β = 0. Both bootstraps reject far too often when generations differ.</summary>
    public bool IsIdentified => BootstrapsReject && (Placebo is null || Rejects(Placebo));

    public bool Rejects(SupFTest test) => Significance.Rejects(test.PValue, Settings.Level);
}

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
    public PanelShape Shape => Panel.Shape;

    public double Critical => Significance.CriticalValue(Settings.Level);

    /// <summary>Half the width of Wald's interval for β, with clustered errors.</summary>
    public double ReachOfBeta => Critical * Math.Sqrt(Estimate.Clustered.Beta);

    public double SupF => Shape.Count * (Estimate.Total - Estimate.Residual) / Estimate.Residual;

    /// <summary>Whether both bootstraps reject β = 0. The plain one alone rejects far too often when errors last within a cohort.</summary>
    public bool IsIdentified => Rejects(Wild) && Rejects(Clustered);

    public bool Rejects(SupFTest test) => Significance.Rejects(test.PValue, Settings.Level);
}

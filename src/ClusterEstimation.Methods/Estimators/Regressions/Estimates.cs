using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>A fit's wanted coefficients with their covariance.</summary>
/// <param name="Fit">Its faults are those that leave no estimates.</param>
/// <param name="Covariance">Of the wanted coefficients.</param>
/// <param name="Freedom">Of t and F tests; infinite where they are normal and χ².</param>
/// <param name="Faults">The fit's, and those that leave no errors.</param>
internal readonly record struct Estimates<TLane>(PointFit<TLane> Fit, LaneMatrix<TLane> Covariance, double Freedom, Faults Faults)
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>The most restrictions that the clusters let a test have.</summary>
    public int MostRestrictions { get; init; } = int.MaxValue;

    /// <summary>How many a two-way covariance had, before they were set to zero.</summary>
    public TLane NegativeEigenvalues { get; init; }

    /// <summary>Hansen's statistic, after GMM.</summary>
    public TLane J { get; init; }

    public TLane Value(int wanted) => Fit.Coefficients[0, Fit.Sample.Effects.Dummies + Fit.Wanted[wanted]];

    public TLane Error(int wanted) => TLane.Sqrt(Covariance[wanted, wanted]);
}

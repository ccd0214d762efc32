namespace ClusterEstimation.Models.Diagnostics;

/// <summary>
/// (E|H(y)|^q)^(1/q)/|y| for a power q, from so many standard deviations out, in the worst direction.
/// </summary>
internal sealed record FarGrowth(int Power, double Radius, double Factor);

/// <summary>
/// Evidence on whether a simulation forgets its start: Duffie and Singleton (1990), section 4.
/// NaN is a check that was not made.
/// </summary>
internal sealed record Stability
{
    /// <summary>
    /// The log growth of a gap between two paths with the same shocks, per period and not per sub-step.
    /// </summary>
    public double Exponent { get; init; } = double.NaN;

    /// <summary>E[sup |dH/dy|²].</summary>
    public double UnitCircle { get; init; } = double.NaN;

    /// <summary>sup E[|dH/dy|²], which is never larger.</summary>
    public double MeanSquareSlope { get; init; } = double.NaN;

    /// <summary>For each power, at each of <see cref="StabilityProbe.Radii"/>; empty if not measured.</summary>
    public IReadOnlyList<FarGrowth> Growths { get; init; } = [];
}

namespace ClusterEstimation.Methods.Equilibria;

/// <summary>What fits share where the stock runs out on one side of a threshold.</summary>
internal static class ThresholdRules
{
    /// <summary>With fewer rows than this on either side of the threshold, there are no sandwich errors.</summary>
    public const int FewestRows = 3;

    /// <summary>The minimum often puts a row on the threshold, and its side must not depend on rounding.</summary>
    public const double Tie = 1e-7;
}

namespace ClusterEstimation.Methods.Equilibria;

/// <summary>What fits share where the stock runs out on one side of a threshold.</summary>
internal static class ThresholdRules
{
    /// <summary>With fewer rows than this on either side of the threshold, there are no sandwich errors.</summary>
    public const int FewestRows = 3;

    /// <summary>The minimum often puts a row on the threshold, and its side must not depend on rounding.</summary>
    public const double Tie = 1e-7;

    /// <summary>
    /// The factor by which a bootstrap's draws are moved away from the estimate, in logarithms. Resampled rows vary too
    /// little where one side of the threshold has few, much as a normal interval is narrower than Student's.
    /// </summary>
    public static double Widening(int rowsOnOneSide, int rows) =>
        Math.Min(rowsOnOneSide, rows - rowsOnOneSide) is var fewest and > 0 ? 1 + (2.0 / fewest) : 1;
}

using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>A cell and its tests.</summary>
/// <param name="Cell">The hypothesis.</param>
/// <param name="PUpper">The p-value of d in the upper tail.</param>
/// <param name="PLower">In the lower tail.</param>
/// <param name="PVariance">The two-sided p-value of h; NaN if it was not asked for.</param>
/// <param name="P">The p-value that defines the set.</param>
/// <param name="Error">Its simulation error.</param>
/// <param name="IsIn">Whether the cell is in the set, judged on the integer counts.</param>
internal readonly record struct TestedCell(Cell Cell, double PUpper, double PLower, double PVariance, double P, double Error, bool IsIn)
{
    public double PTwoSided => Math.Min(1, 2 * Math.Min(PUpper, PLower));

    /// <summary>With two statistics, each is tested at half the size: Bonferroni's bound.</summary>
    public static TestedCell Of(Cell cell, BubbleConfidenceSetSettings settings, TailCounts root, int row, TailCounts? variance)
    {
        var (level, tail) = (settings.LevelOfEach, settings.Tail);
        var one = new TestedCell(
            cell, root.P(row, Tail.Upper), root.P(row, Tail.Lower), double.NaN, root.P(row, tail), root.StandardError(row, tail),
                root.Accepts(row, level, tail));
        if (variance is null)
            return one;

        var p = variance.P(row, Tail.TwoSided);
        return one with
        {
            PVariance = p,
            P = Math.Min(1, 2 * Math.Min(one.P, p)),
            Error = 2 * (p < one.P ? variance.StandardError(row, Tail.TwoSided) : one.Error),
            IsIn = one.IsIn && variance.Accepts(row, level, Tail.TwoSided),
        };
    }
}

using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators.Regressions;

namespace ClusterEstimation.Methods.Regression;

/// <summary>Warnings that fits and studies share.</summary>
internal static class Cautions
{
    private const int FewForSigns = 12;

    /// <summary>With G groups, two of Rademacher's 2^G draws give back the sample's own statistic.</summary>
    public static IEnumerable<ResultWarning> FewSigns(RegressionRows rows, double size)
    {
        var groups = rows.WildGroups.Count;
        if (groups >= FewForSigns)
            yield break;
        var least = 2.0 / (1 << groups);
        yield return new ResultWarning(
            "few-clusters-for-signs",
            $"With {groups} {(rows.Clusters.Count > 0 ? "clusters" : "rows")}, "
            + $"Rademacher weights allow only {1 << groups:N0} different draws, "
            + "and no two-sided p-value is below "
            + $"{least:G3}{(least > size ? ", so the test can never reject" : "")}. Use 'errors: wild-webb'.");
    }
}

using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>More settings that change no replication, for studies whose point is to compare procedures.</summary>
internal record ComparingSettings : StudySettings
{
    [Setting("Estimators to compare on the same samples: each later one minus the first, with the Monte Carlo standard "
        + "error of the difference.",
        Example = "[ols/classical, ols/hc3]")]
    public IReadOnlyList<string>? Compare { get; init; }

    [Setting("Values of the parameters under which the tests' hypotheses hold. It adds size-adjusted power.",
        Example = "{beta: 0}")]
    public IReadOnlyDictionary<string, double>? SizeAdjust { get; init; }
}

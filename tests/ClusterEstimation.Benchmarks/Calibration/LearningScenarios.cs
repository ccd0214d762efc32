namespace ClusterEstimation.Benchmarks.Calibration;

internal static class LearningScenarios
{
    public static IEnumerable<Scenario> All => [];
}

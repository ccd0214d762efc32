namespace ClusterEstimation.Benchmarks.Calibration;

internal static class GrowthScenarios
{
    public static IEnumerable<Scenario> All => [];
}

namespace ClusterEstimation.Benchmarks.Calibration;

internal static class StorageScenarios
{
    public static IEnumerable<Scenario> All => [];
}

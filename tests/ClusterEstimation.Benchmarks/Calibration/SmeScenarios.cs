namespace ClusterEstimation.Benchmarks.Calibration;

internal static class SmeScenarios
{
    public static IEnumerable<Scenario> All => [];
}

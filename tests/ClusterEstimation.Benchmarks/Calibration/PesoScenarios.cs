namespace ClusterEstimation.Benchmarks.Calibration;

internal static class PesoScenarios
{
    public static IEnumerable<Scenario> All => [];
}

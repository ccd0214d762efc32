namespace ClusterEstimation.Benchmarks.Calibration;

internal static class BubbleScenarios
{
    public static IEnumerable<Scenario> All => [];
}

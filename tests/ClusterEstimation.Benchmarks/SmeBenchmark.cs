namespace ClusterEstimation.Benchmarks;

/// <summary>A simulated moments study of a model given as equations, on one thread, in turn with the hand-written Numba baseline.</summary>
internal static class SmeBenchmark
{
    public static Task<bool> RunAsync() => Workload.CompareAsync("sme", "sme", ["sme.py", "bench"], target: 2, new Dictionary<string, string>());
}

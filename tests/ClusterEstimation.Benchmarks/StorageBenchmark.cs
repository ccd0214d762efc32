namespace ClusterEstimation.Benchmarks;

/// <summary>The storage study on one thread, in turn with the Numba baseline.</summary>
internal static class StorageBenchmark
{
    public static Task<bool> RunAsync() => Workload.CompareAsync("storage", "storage", ["storage.py", "bench"], target: 3, new Dictionary<string, string>());
}

using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>A simulated moments study of a model given as equations, on one thread, in turn with the hand-written Numba baseline.</summary>
internal static class SmeBenchmark
{
    public static Task<bool> RunAsync() => Workload.CompareAsync("sme", "sme", ["sme.py", "bench"], target: 2, new Dictionary<string, string>());

    /// <summary>Holds <c>clest replicate sme --full</c> to the reference tolerances.</summary>
    public static async Task<bool> TablesAsync() => FullSize.Meets(await FullSize.ReplicateAsync("sme"), PaperReference.Sme);
}

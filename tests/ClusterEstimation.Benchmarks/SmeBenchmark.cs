using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>A simulated moments study of a model given as equations, on one thread, in turn with the hand-written Numba baseline.</summary>
internal static class SmeBenchmark
{
    public static Task<bool> RunAsync() => Workload.CompareAsync("sme", "sme", ["sme.py", "bench"], target: 2, new Dictionary<string, string>());

    /// <summary>Holds <c>clest replicate sme --full</c> to the reference tolerances.</summary>
    public static async Task<bool> TablesAsync()
    {
        var data = Path.Combine(Repository.Shared, "data");
        var hasData = Directory.Exists(data);
        var comparison = await FullSize.ReplicateAsync("sme", hasData ? ["--data", data] : []);
        return FullSize.Meets(comparison, [.. SmeReference.Figures.Where(figure => hasData || figure.Key.Table != "Short rates")]);
    }
}

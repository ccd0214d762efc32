using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>The grid bootstrap on one thread, in turn with the Numba baseline.</summary>
internal static class GridBenchmark
{
    public static async Task<bool> RunAsync()
    {
        var met = !Vector512.IsHardwareAccelerated || await CompareAsync("AVX-512", target: 1.7, []);

        // The baseline keeps every instruction that the CPU has, so on an AVX-512 machine this understates our side.
        return await CompareAsync(Avx2.IsSupported ? "AVX2" : "128-bit vectors", target: 1, new() { ["DOTNET_EnableAVX512"] = "0" }) && met;
    }

    /// <summary>Holds <c>clest replicate bubbles --full</c> to the reference tolerances, and the parametric test to its level.</summary>
    public static async Task<bool> TablesAsync()
    {
        var comparison = await FullSize.ReplicateAsync("bubbles");
        var exact = comparison.Where(new Dictionary<string, string> { ["table"] = "Exact coverage" });
        return FullSize.Meets(comparison, PaperReference.Bubbles)
            & Measure.Against($"Cells that do not cover 0.95, of {exact.RowCount}", exact.Column("agrees").Count(datum => datum.Flag != true), atMost: 0);
    }

    private static Task<bool> CompareAsync(string label, double target, Dictionary<string, string> variables) =>
        Workload.CompareAsync(label, "grid", ["bubbles.py", "bench", "grid"], target, variables);
}

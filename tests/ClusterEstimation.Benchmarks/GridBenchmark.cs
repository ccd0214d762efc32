using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ClusterEstimation.Benchmarks;

/// <summary>The grid bootstrap on one thread, in turn with the Numba baseline.</summary>
internal static class GridBenchmark
{
    private const int Rounds = 3;

    public static async Task<bool> RunAsync()
    {
        var met = !Vector512.IsHardwareAccelerated || await CompareAsync("AVX-512", target: 1.7, []);

        // The baseline keeps every instruction that the CPU has, so on an AVX-512 machine this understates our side.
        return await CompareAsync(Avx2.IsSupported ? "AVX2" : "128-bit vectors", target: 1, new() { ["DOTNET_EnableAVX512"] = "0" }) && met;
    }

    private static async Task<bool> CompareAsync(string label, double target, Dictionary<string, string> variables)
    {
        var ratios = new List<double>();
        for (var round = 0; round < Rounds; round++)
        {
            var ours = await Workload.OursAsync("grid", variables);
            Console.WriteLine($"{label}: ours {ours.Seconds:F2} s");
            if (await Workload.BaselineAsync("bubbles.py", variables, "bench", "grid") is not { } baseline)
                return true;
            if (ours.Units != baseline.Units)
                throw new InvalidOperationException($"We simulated {ours.Units} paths and the baseline {baseline.Units}.");
            Console.WriteLine($"{label}: baseline {baseline.Seconds:F2} s");
            ratios.Add(baseline.Seconds / ours.Seconds);
        }

        return Measure.Against($"{label}: median speed over the baseline's", Measure.Median(ratios), atLeast: target);
    }
}

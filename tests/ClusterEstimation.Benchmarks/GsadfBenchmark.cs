using System.Diagnostics;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>How the cost of the recursive ADF tests grows when there is a lag.</summary>
internal static class GsadfBenchmark
{
    public static async Task<bool> WithLagAsync()
    {
        async Task<double> SecondsAsync(int size)
        {
            using var scratch = new Scratch();
            var job = scratch.Write("job.yaml", $"{{method: bubbles.critical-values, sample_size: {size}, lags: 1, draws: 2000}}");
            var clock = Stopwatch.StartNew();
            await FullSize.RunAsync("run", job, "--threads", "1", "--out", scratch["out"]);
            Console.WriteLine($"T = {size:N0}, lag 1, 2,000 draws: {clock.Elapsed.TotalSeconds:F1} s on one thread");
            return clock.Elapsed.TotalSeconds;
        }

        // Quadratic growth gives 4 and cubic 8, and this is half-way in the exponent.
        var (longer, shorter) = (await SecondsAsync(6000), await SecondsAsync(3000));
        return Measure.Against("Time at T = 6,000 over that at 3,000", longer / shorter, atMost: Math.Sqrt(32))
            & Measure.Against("Seconds at T = 6,000", longer, atMost: 15);
    }
}

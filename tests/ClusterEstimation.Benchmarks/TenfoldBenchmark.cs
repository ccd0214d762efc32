using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>Whole commands at a usual size and at ten times one of its dimensions: their CPU time and peak memory. It needs GNU time.</summary>
internal static class TenfoldBenchmark
{
    /// <summary>For noise, and for data that no longer fit a cache.</summary>
    private const double Allowance = 1.5;

    private const string Grid = "bubbles.confidence-set, data: {file: 300/sample.csv}";

    private static readonly (string Name, string Job, string Larger, double Work)[] Cases =
    [
        // Too few points of φ to interpolate at either length. The default grid is interpolated at the first alone, so it would time two algorithms.
        ("grid, T", $"{Grid}, phi: {{from: -1, to: 1, points: 24}}", "data.file=3000/sample.csv", 10),
        ("grid, draws", Grid, "draws=99999", 10),
        ("grid, cells", Grid, "phi.points=1010", 10),
        ("gsadf, T", "bubbles.critical-values, sample_size: 800, draws: 5000", "sample_size=8000", 100),
        ("gsadf, draws", "bubbles.critical-values, sample_size: 800, draws: 15000", "draws=150000", 10),
        ("sme, T", "sme.monte-carlo, truth: {model: cir}, replications: 200, sample_size: 1000", "sample_size=10000", 10),
        ("storage, T", "storage.monte-carlo, estimators: [one-step], replications: 2000, sample_size: 500", "sample_size=5000", 10),
        ("storage, replications", "storage.monte-carlo, estimators: [one-step], replications: 20000, sample_size: 100", "replications=200000", 10),
        ("peso, T", "peso.monte-carlo, replications: 5000, sample_size: 1000", "sample_size=10000", 10),

        // Both periods and ages grow with the sample: these have 18,900 and 191,700 cells.
        ("learning, cells", "learning.monte-carlo, replications: 200, sample_size: 300", "sample_size=900", 10),
        ("designs", "growth.monte-carlo, replications: 50, vary: {seed: {from: 1, to: 100, points: 100}}", "vary.seed={from: 1, to: 1000, points: 1000}", 10),
    ];

    public static async Task<bool> RunAsync()
    {
        using var scratch = new Scratch();
        async Task<(double Seconds, double Megabytes)> MeasureAsync(string job, params string[] options)
        {
            string[] run = [.. Child.Clest, "run", scratch.Write("job.yaml", $"{{method: {job}}}"), "--threads", "1", .. options];
            var usage = await Usage.OfAsync(run, scratch.Root, TimeSpan.FromMinutes(20));
            return (usage.User, usage.Kibibytes * 1024 / 1e6);
        }

        await MeasureAsync("bubbles.simulate, sample_size: 3000", "--out", "3000");
        var startUp = (await MeasureAsync("bubbles.simulate, sample_size: 300", "--out", "300")).Seconds;
        var met = LearningBenchmark.GrowsInProportion();
        foreach (var (index, (name, job, larger, work)) in Cases.Index())
        {
            var (usual, large) = (await MeasureAsync(job, "--out", $"usual-{index}"), await MeasureAsync(job, "--set", larger, "--out", $"large-{index}"));
            Console.WriteLine($"{name}: {usual.Seconds:F1} s and {usual.Megabytes:F0} MB, then {large.Seconds:F1} s and {large.Megabytes:F0} MB");
            met &= Measure.Against("  Time beyond start-up", (large.Seconds - startUp) / (usual.Seconds - startUp), atMost: Allowance * work)
                & Measure.Against("  Memory", large.Megabytes / usual.Megabytes, atMost: 10);
        }

        return met;
    }
}

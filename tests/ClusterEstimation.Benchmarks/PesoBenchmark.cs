using System.Diagnostics;
using System.Text.Json.Nodes;
using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks;

/// <summary>Maximum likelihood on one thread, in turn with the Numba baseline.</summary>
internal static class PesoBenchmark
{
    private const int Samples = 8;

    /// <summary>Each command from start to exit, ours built as the README says. The baseline has no profile intervals, so the target is without ours.</summary>
    public static async Task<bool> LikelihoodAsync()
    {
        using var scratch = new Scratch();
        var clest = await PublishedClest.CommandAsync();
        async Task<(double Seconds, Result Result)> OursAsync(string name, string job)
        {
            var clock = Stopwatch.StartNew();
            var run = await Child.RunAsync([.. clest, "run", scratch.Write($"{name}.yaml", job), "--threads", "1", "--out", scratch[name], "--json"]);
            return (clock.Elapsed.TotalSeconds, ResultReader.Read(run.Succeeded().OutputBytes).Result);
        }

        List<(double Plain, double Profiled, double Shortfall)> rounds = [];
        for (var seed = 1; seed <= Samples; seed++)
        {
            await OursAsync($"sample-{seed}", $"{{method: peso.simulate, seed: {seed}, sample_size: 202, sigma_eps: 0.05}}");
            var file = scratch[$"sample-{seed}/sample.csv"];
            var job = $"method: peso.fit\ndata: {{file: '{file}'}}\nestimator: ml";
            var (plain, profiled) = (await OursAsync($"plain-{seed}", $"{job}\nprofile: []"), await OursAsync($"profiled-{seed}", job));
            var clock = Stopwatch.StartNew();
            if (await Workload.BaselineOutputAsync("peso.py", "fit", file, "--ml") is not { } output)
                return true;
            var (seconds, gain) = (clock.Elapsed.TotalSeconds, plain.Result.Values["loglik"].Number!.Value - (double)JsonNode.Parse(output)!["ml"]!["loglik"]!);
            Console.WriteLine($"Sample {seed}: ours {plain.Seconds:F2} s, {profiled.Seconds:F2} s with profiles; baseline {seconds:F1} s; gain {gain:G2}");
            rounds.Add((seconds / plain.Seconds, seconds / profiled.Seconds, -gain));
        }

        Console.WriteLine($"Least speed over the baseline's: {rounds.Min(one => one.Plain):F1}");
        Console.WriteLine($"Median with profiles: {Measure.Median(rounds.Select(one => one.Profiled)):F1}");
        return Measure.Against("Median speed over the baseline's", Measure.Median(rounds.Select(one => one.Plain)), atLeast: 10)
            & Measure.Against("Samples whose log-likelihood is below the baseline's by 1e-6", rounds.Count(one => one.Shortfall > 1e-6), atMost: 0);
    }
}

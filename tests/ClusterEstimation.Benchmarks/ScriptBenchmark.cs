using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>Users' scripts against a bare loop in the same interpreter, and against its usual parallel loop.</summary>
internal static class ScriptBenchmark
{
    private const int Replications = 10_000, Rounds = 3, Rows = 200;

    private static readonly Dictionary<string, string> Variables = new()
    {
        ["CLEST_PYTHON"] = Workload.Python,
        ["CLEST_RSCRIPT"] = "Rscript",
        ["OMP_NUM_THREADS"] = "1",
        ["OPENBLAS_NUM_THREADS"] = "1",
    };

    public static async Task<bool> RunAsync() =>
        await CompareAsync("millisecond.py", Variables["CLEST_PYTHON"], "joblib", draws: 18)
        & await CompareAsync("millisecond.R", Variables["CLEST_RSCRIPT"], "future.apply", draws: 26);

    /// <summary>Our time is the whole command's, less that of a tiny job. Theirs is the loop's alone.</summary>
    private static async Task<bool> CompareAsync(string name, string interpreter, string rival, int draws)
    {
        var script = Repository.File($"tests/ClusterEstimation.Benchmarks/workloads/{name}");
        var (alone, beside) = (new List<double>(), new List<double>());
        for (var round = 0; round < Rounds; round++)
        {
            var start = (await OursAsync(script, draws, replications: 10, threads: 1)).Seconds;
            foreach (var (threads, ratios) in new[] { (1, alone), (2, beside) })
            {
                var ours = await OursAsync(script, draws, Replications, threads);
                var printed = await Child.RunAsync([interpreter, script, $"{Replications}", $"{threads}", $"{Rows}", $"{draws}"], Variables);
                var theirs = Array.ConvertAll(printed.Succeeded().Output.Trim().Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
                if (Math.Abs((ours.MeanError / theirs[1]) - 1) > 0.02)
                    throw new InvalidOperationException($"{name}: our mean standard error is {ours.MeanError}, and theirs {theirs[1]}.");
                ratios.Add(theirs[0] / (ours.Seconds - start));
                Console.WriteLine(
                    $"{name}, {threads} at once: ours {ours.Seconds - start:F2} s after {start:F2} s to start; "
                    + $"{(threads == 1 ? "a bare loop" : rival)} {theirs[0]:F2} s, or {1000 * theirs[0] / Replications:F2} ms each");
            }
        }

        Console.WriteLine($"{name}: two threads have {Measure.Median(beside):F2} times the speed of {rival}");
        return Measure.Against($"{name}: one thread's share of a bare loop's speed", Measure.Median(alone), atLeast: 0.9);
    }

    private static async Task<(double Seconds, double MeanError)> OursAsync(string script, int draws, int replications, int threads)
    {
        using var scratch = new Scratch();
        var job = scratch.Write(
            "job.yaml", $"{{method: script.monte-carlo, script: '{script}', replications: {replications}, parameters: {{n: {Rows}, draws: {draws}}}}}");
        var clock = Stopwatch.StartNew();
        var outcome = (await Child.RunAsync([.. Child.Clest, "run", job, "--json", "--threads", $"{threads}"], Variables, scratch.Root)).Succeeded();
        var seconds = clock.Elapsed.TotalSeconds;
        var summary = JsonNode.Parse(outcome.Output)!["tables"]!["summary"]!.AsArray();
        return (seconds, (double)summary.Single(row => (string?)row!["statistic"] == "mean_se")!["value"]!);
    }
}

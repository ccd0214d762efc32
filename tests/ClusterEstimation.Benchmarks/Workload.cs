using System.Text.Json;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>So many units of work in so many CPU seconds.</summary>
internal sealed record Timing(long Units, double Seconds)
{
    public static Timing Parse(string json) => JsonSerializer.Deserialize<Timing>(json, JsonSerializerOptions.Web)!;
}

/// <summary>
/// Finds the workloads' files, and runs their baselines, which time themselves on one thread after a warm-up.
/// </summary>
internal static class Workload
{
    public static string Python => Environment.GetEnvironmentVariable("BASELINE_PYTHON") ?? "/usr/bin/python3";

    public static Dictionary<string, string> OneThread => new() { ["OMP_NUM_THREADS"] = "1" };

    public static string PathOf(string name) => ScriptOf($"{name}.yaml");

    public static string ScriptOf(string file) => Repository.File($"tests/ClusterEstimation.Benchmarks/workloads/{file}");

    /// <summary>Null, with the reason printed, where the baseline is not at hand.</summary>
    public static async Task<Timing?> BaselineAsync(string script, params string[] arguments) =>
        await BaselineOutputAsync(script, arguments) is { } output ? Timing.Parse(output) : null;

    public static async Task<string?> BaselineOutputAsync(string script, params string[] arguments)
    {
        var path = Path.Combine(Repository.Shared, "baselines", script);
        if (!File.Exists(path))
        {
            Console.WriteLine($"There is no baseline at {path}, so there is no ratio.");
            return null;
        }

        return (await Child.RunAsync([Python, path, .. arguments], OneThread)).Succeeded().Output;
    }
}

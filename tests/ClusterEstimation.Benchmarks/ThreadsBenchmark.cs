using System.Diagnostics;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>What a second thread adds to a long job, beside what a second process adds on the same machine. Whole commands are timed.</summary>
internal static class ThreadsBenchmark
{
    private const int Rounds = 3;
    private const double Target = 1.85;

    public static string[] LongJob => [Workload.PathOf("grid"), "--set", "draws=399999"];

    public static async Task<bool> RunAsync()
    {
        var (threads, processes) = (new List<double>(), new List<double>());
        for (var round = 0; round < Rounds; round++)
        {
            var one = await TimeAsync(threads: 1);
            var two = await TimeAsync(threads: 2);
            var pair = await Task.WhenAll(TimeAsync(threads: 1), TimeAsync(threads: 1));
            Console.WriteLine($"one thread {one:F1} s, two threads {two:F1} s, two processes side by side {pair[0]:F1} s and {pair[1]:F1} s");
            threads.Add(one / two);
            processes.Add(pair.Sum(seconds => one / seconds));
        }

        Console.WriteLine($"Two processes over one: {Measure.Median(processes):F2}");
        return Measure.Against("Two threads over one", Measure.Median(threads), atLeast: Math.Min(Target, Measure.Median(processes)));
    }

    public static async Task<double> TimeAsync(int threads)
    {
        using var scratch = new Scratch();
        var clock = Stopwatch.StartNew();
        await FullSize.RunAsync(["run", .. LongJob, "--threads", $"{threads}", "--out", scratch.Root]);
        return clock.Elapsed.TotalSeconds;
    }
}

using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks;

/// <summary>The peak memory of a coordinator that sums up 100 million cheap replications.</summary>
internal static class LargeStudyBenchmark
{
    public static async Task<bool> RunAsync()
    {
        using var cluster = await ProcessCluster.StartAsync();
        var job = cluster.Scratch.Write("job.yaml", "method: test.location\nreplications: 1e8\nfail_every: 1000");
        using var client = cluster.Client(["submit", job, "--wait", "--json"]);
        var result = ResultReader.Read((await client.EndAsync(TimeSpan.FromMinutes(30))).Succeeded().OutputBytes).Result;
        var upper = result.Table("summary").Where(new Dictionary<string, string> { ["statistic"] = "q95" });
        var (value, error) = (upper.Column("value").Single().Number!.Value, upper.Column("mc_se").Single().Number!.Value);
        Console.WriteLine($"{result.Values["replications_run"]} replications, with a rank error of at most {result.Values["quantile_rank_error"]}");
        return Measure.Against("Peak MB of the coordinator", cluster.Coordinators[0].Process.PeakResidentBytes / 1e6, atMost: 1000)
            & Measure.Against("Standard errors between the 95% quantile and the normal law's", Math.Abs(value - 1.6448536) / error, atMost: 4);
    }
}

using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.SystemTests.Deploy;

namespace ClusterEstimation.SystemTests.Cli;

[Collection(nameof(UsesImage))]
public sealed class StudyOnClusterTests(Built built) : IDisposable
{
    private const string Campaign = """
        method: storage.monte-carlo
        replications: 1500
        keep: 1000
        estimators: [one-step, two-step]
        vary: {truth.design: [2, 3], sample_size: [50, 500]}
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_campaign_gives_the_same_bytes_locally_extended_and_on_a_cluster_that_loses_a_worker()
    {
        var job = _scratch.Write("job.yaml", Campaign);
        string[] larger = ["--set", "replications=9000"];
        var expected = Undisturbed.Bytes(job, larger[1]);

        (await _scratch.RunAsync("run", job, "--threads", "1")).Succeeded();
        var extended = (await _scratch.RunAsync(["run", job, .. larger, "--json"])).Succeeded();
        Assert.Contains("Using 6,000 replications", extended.Error);
        Assert.Equal(expected, extended.OutputBytes);

        using var cluster = await ProcessCluster.StartAsync(new() { Program = await built.ClestAsync() });
        var id = (string)(await cluster.AskAsync("submit", job))["id"];
        (await cluster.RunAsync(["watch", id])).Succeeded();
        using var client = cluster.Client(["submit", job, .. larger, "--extend", id, "--wait", "--out", "out"]);
        await cluster.AwaitEventAsync("job.accepted", count: 2);
        await cluster.AwaitStatusAsync(status => (int)status["units"] > 4);
        cluster.Workers[0].Process.Kill();

        Assert.Contains("Using 6,000 replications", (await client.EndAsync()).Succeeded().Error);
        Assert.Equal(expected, File.ReadAllBytes(cluster.Scratch["out/result.json"]));
        Assert.Equal(File.ReadAllBytes(_scratch["results/job/replications.bin"]), File.ReadAllBytes(cluster.Scratch["out/replications.bin"]));
        Assert.True((int)JsonNode.Parse(File.ReadAllText(cluster.Scratch["out/run.json"]))["retries"] > 0, "The worker was killed too late.");
    }

    [Fact(Explicit = true)]
    public async Task The_storage_paper_is_replicated_on_a_cluster_and_its_data_rows_follow_when_the_data_are_there()
    {
        using (var cluster = await ProcessCluster.StartAsync(new() { Program = await built.ClestAsync() }))
            Assert.Contains("gycpi-2011-01.csv", (await cluster.RunAsync(["replicate", "storage", "--out", _scratch["out"]])).Succeeded().Output);
        Table Rows(string column, string text) =>
            ResultReader.Read(File.ReadAllBytes(_scratch["out/result.json"])).Result.Table("comparison")
                .Where(new Dictionary<string, string> { [column] = text });
        Assert.Equal(Enumerable.Repeat("needs-data", 32), Rows("table", "Real prices").Column("reason").Select(datum => datum.Text));
        Assert.Equal(Enumerable.Repeat<bool?>(true, 13), Rows("table", "Growth").Column("agrees").Select(datum => datum.Flag));
        Assert.Equal(Enumerable.Repeat<bool?>(true, 54), Rows("case", "T = 3000").Column("agrees").Select(datum => datum.Flag));
        Assert.Contains("local-optimiser", Rows("case", "T = 100").Column("reason").Select(datum => datum.Text));

        Assert.SkipUnless(Directory.Exists(Repository.Shared), "The rest needs the data in ../shared.");
        var finished = File.ReadAllText(_scratch["out/tables-3000/run.json"]);
        (await _scratch.RunAsync("replicate", "storage", "--out", "out", "--data", Path.Combine(Repository.Shared, "data"))).Succeeded();
        Assert.Equal(Enumerable.Repeat<bool?>(true, 32), Rows("table", "Real prices").Column("agrees").Select(datum => datum.Flag));
        Assert.Equal(finished, File.ReadAllText(_scratch["out/tables-3000/run.json"]));
    }
}

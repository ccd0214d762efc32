using System.Runtime.Intrinsics.X86;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Cli;

public sealed class StudyCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(
        "storage.monte-carlo, replications: 20, sample_size: 77, estimators: [one-step, log-linear, nelder-mead], fit: {draws: 39}, truth: {design: 3}")]
    [InlineData("growth.monte-carlo, replications: 20, sample_size: 77, vary: {truth.model: [one-sector, two-sector]}")]
    public async Task Vector_width_changes_no_byte_of_a_study(string settings)
    {
        var job = _scratch.Write("job.yaml", $"{{method: {settings}}}");
        var withoutAvx = new Dictionary<string, string> { ["DOTNET_EnableAVX"] = "0", ["DOTNET_EnableAVX2"] = "0" };
        var narrow = await Child.RunAsync([.. Child.Clest, "run", job, "--json"], withoutAvx, _scratch.Root);
        Assert.Equal(Undisturbed.Bytes(job), narrow.Succeeded().OutputBytes);
        Assert.True(!Avx2.IsSupported || (int)JsonNode.Parse(File.ReadAllText(_scratch["results/job/run.json"]))["vector_bits"] == 128);
    }

    [Fact]
    public async Task A_failed_replication_is_exported_and_replayed_and_its_sample_can_be_fitted()
    {
        var job =
            _scratch.Write("job.yaml", "method: storage.monte-carlo\nreplications: 200\nsample_size: 50\nestimators: [one-step]\nvary: {truth.design: [1, 2]}");
        var failures = ResultReader.Read((await _scratch.RunAsync("run", job, "--json")).Succeeded().OutputBytes).Result.Table("failures");
        var (number, cause) = (failures.Column("first_replication").Last(), failures.Column("cause").Last());
        var rows = (await _scratch.RunAsync("export", "results/job")).Succeeded()
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Assert.Equal(1 + (2 * 200 * 3), rows.Length);
        var exported = rows.Single(row => row.StartsWith($"2,{number},one-step,lambda,", StringComparison.Ordinal)).Split(',');
        Assert.Equal(cause.Text, exported[^1]);

        Assert.Contains("--set truth.design=1", (await _scratch.RunAsync("replay", job, "--replication", $"{number}")).Error);
        var replay = await _scratch.RunAsync("replay", job, "--replication", $"{number}", "--set", "truth.design=2", "--out", "one", "--json");
        Assert.Equal(Fixture.Number(exported[4]), ResultReader.Read(replay.Succeeded().OutputBytes).Result.Table("estimates").Numbers("estimate")[0]);
        var fit = Written.Run($"method: storage.fit\ndraws: 0\ndata: {{file: '{_scratch["one/sample.csv"]}', column: price}}");
        Near.Relative(Fixture.Number(exported[4]), fit.Table("estimates").Numbers("estimate")[0], 1e-7);
    }

    [Fact]
    public async Task A_job_says_so_before_it_replaces_replications_that_it_does_not_use()
    {
        var job = _scratch.Write("job.yaml", "method: storage.monte-carlo\nreplications: 30\nvary: {truth: [{design: 1, r: 0.04}, {design: 2}]}");
        Assert.DoesNotContain("will replace", (await _scratch.RunAsync("run", job)).Succeeded().Error);
        Assert.Contains("holds 30 replications", (await _scratch.RunAsync("run", job, "--set", "truth={design: 2}")).Succeeded().Error);
        Assert.Contains("--set 'truth={", (await _scratch.RunAsync("replay", job, "--replication", "1")).Error);
    }
}

using System.Text;
using System.Text.Json.Nodes;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods;
using Microsoft.Data.Sqlite;

namespace ClusterEstimation.Tests.Release;

/// <summary>
/// Folders and a journal that the released <c>clest</c> wrote for built-in methods, used as their owner would.
/// </summary>
public sealed class ReleasedWorkTests : IDisposable
{
    private const string StartedAgain = "Started again from the beginning, as the checkpoint cannot be used: its numerics";

    private readonly Scratch _scratch = Fixture.Copy("format-1/released");

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_finished_study_is_exported()
    {
        var rows = (await _scratch.RunAsync("export", "study")).Succeeded().Output.TrimEnd().Split('\n');
        Assert.Equal(1 + (1000 * 3), rows.Length);
        Assert.EndsWith("\"trend on the edge of the box, estimates kept\"", rows[1 + (3 * 3)].TrimEnd());
    }

    [Fact]
    public async Task A_finished_study_is_extended_in_its_folder()
    {
        var outcome = await _scratch.RunAsync("run", "study.yaml", "--set", "replications=1500", "--out", "study", "--json");
        var note = Released.StillHolds("storage") ? "Using 1,200 replications" : "all are computed afresh";
        Assert.Contains(note, outcome.Succeeded().Error);
        Assert.Equal(Undisturbed.Text(_scratch["study.yaml"], "replications=1500"), outcome.Output);
    }

    [Theory]
    [InlineData("fit", "sme.fit", "block 57 of stage 9")]
    [InlineData("campaign", "sme.monte-carlo", "block 467 of stage 2")]
    public async Task An_interrupted_run_resumes(string name, string method, string place)
    {
        var outcome = (await _scratch.RunAsync("run", $"{name}.yaml", "--out", name, "--json")).Succeeded();
        var run = JsonNode.Parse(File.ReadAllText(_scratch[$"{name}/run.json"]));
        var resumption = Released.StillHolds(method) ? $"Resumed from the checkpoint at {place}." : StartedAgain;
        Assert.StartsWith(resumption, (string)run["resumption"]);
        Assert.Equal(Undisturbed.Text(_scratch[$"{name}.yaml"]), outcome.Output);
    }

    [Theory]
    [InlineData("storage")]
    [InlineData("peso")]
    public async Task A_journal_opens_whole_and_its_peso_study_goes_on_unless_peso_has_changed(string changed)
    {
        var node = new NodeContext("test", BuiltInMethods.Catalogue, Journals.Quiet)
        {
            Fingerprint = Released.FingerprintAfterChanging(changed),
        };
        var options = Journals.Coordinator(_scratch["journal.db"], peers: 0);
        var client = new ActorJobService();
        await using var coordinator = await ClusterMember.StartAsync(options, node, client);
        await using var worker =
            new Outsider(options with { Role = NodeRole.Worker, Port = 0 }, node, new ActorJobService());
        var jobs = new PatientJobService(client, Child.Patience, _ => { });
        var ids = (await jobs.JobsAsync(default)).ToDictionary(job => job.Method, job => job.Id);

        var finished = ids["storage.monte-carlo"];
        Assert.Equal(File.ReadAllBytes(_scratch["study/result.json"]), await jobs.ResultAsync(finished, default));
        Assert.Equal(1200, ReplicationArchive.Decode(await jobs.ReplicationsAsync(finished, default)).Count);

        var resumed = await jobs.StatusAsync(ids["peso.monte-carlo"], Child.Patience, default);
        var goesOn = changed != "peso" && Released.StillHolds("peso");
        Assert.Matches(goesOn ? "^Resumed from the checkpoint at block [1-9]" : StartedAgain, resumed.Resumption);
        var result = Encoding.UTF8.GetString(await jobs.ResultAsync(resumed.Id, default));
        Assert.Equal(Undisturbed.Text(_scratch["queued.yaml"]), result);
    }
}

using System.Text;
using System.Text.RegularExpressions;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods;
using Microsoft.Data.Sqlite;

namespace ClusterEstimation.Tests.Release;

/// <summary>Folders and a journal in stored format 2, used as their owner would.</summary>
public sealed class Format2Tests : IDisposable
{
    private readonly Scratch _scratch = Fixture.Copy("format-2");

    private static string Resumption => Released.StillHolds("storage")
        ? "Resumed from the checkpoint with 2 of 3 designs finished."
        : "Started again from the beginning";

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        _scratch.Dispose();
    }

    [Fact]
    public async Task An_interrupted_campaign_resumes()
    {
        var outcome = (await _scratch.RunAsync("run", "campaign.yaml", "--out", "interrupted", "--json")).Succeeded();
        Assert.Contains(Resumption, outcome.Error);
        Assert.Equal(WithoutMessages(Undisturbed.Text(_scratch["campaign.yaml"])), WithoutMessages(outcome.Output));
    }

    [Fact]
    public async Task A_finished_campaign_is_extended_in_its_folder()
    {
        const string More = "vary.seed=[1, 2, 3]";
        var outcome = (await _scratch.RunAsync("run", "samples.yaml", "--set", More, "--out", "finished", "--json"))
            .Succeeded();
        Assert.Contains(Released.StillHolds("bubbles") ? "Using 2 finished designs" : "computed afresh", outcome.Error);
        Assert.Equal(Undisturbed.Text(_scratch["samples.yaml"], More), outcome.Output);
    }

    [Fact]
    public async Task A_journal_opens_whole()
    {
        var node = new NodeContext("test", BuiltInMethods.Catalogue, Journals.Quiet);
        var (options, client) = (Journals.Coordinator(_scratch["journal.db"], peers: 0), new ActorJobService());
        await using var coordinator = await ClusterMember.StartAsync(options, node, client);
        await using var worker =
            new Outsider(options with { Role = NodeRole.Worker, Port = 0 }, node, new ActorJobService());
        var jobs = new PatientJobService(client, Child.Patience, _ => { });
        var ids = (await jobs.JobsAsync(default)).ToDictionary(job => job.Name, job => job.Id);

        var finished = await jobs.ResultAsync(ids["samples"], default);
        Assert.Equal(File.ReadAllBytes(_scratch["finished/result.json"]), finished);
        Assert.Contains("\"partial\": true", Encoding.UTF8.GetString(await jobs.PartialAsync(ids["failed"])));
        Assert.StartsWith(Resumption, (await jobs.StatusAsync(ids["campaign"], Child.Patience, default)).Resumption);
        Assert.Equal(WithoutMessages(Undisturbed.Text(_scratch["campaign.yaml"])),
            WithoutMessages(Encoding.UTF8.GetString(await jobs.ResultAsync(ids["campaign"], default))));
        Assert.Equal(
            3, ReplicationArchive.Decode(await jobs.ReplicationsAsync(ids["campaign"], default)).Designs.Count());
    }

    /// <summary>A stored design keeps its warnings in the words of the release that finished it.</summary>
    private static string WithoutMessages(string result) =>
        Regex.Replace(result, @"""message"": ?""(?:[^""\\]|\\.)*""", "");
}

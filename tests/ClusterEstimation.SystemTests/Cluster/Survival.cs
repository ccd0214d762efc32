using System.Text.Json.Nodes;

namespace ClusterEstimation.SystemTests.Cluster;

internal static class Survival
{
    public static Dictionary<string, string> Using(string store) => new() { ["CLEST_STORE"] = store };

    /// <summary>Holds a job back until a fault is over, and expects the bytes of an undisturbed run.</summary>
    public static async Task SurviveAsync(ProcessCluster cluster, Func<Task> fault)
    {
        var job = cluster.Scratch.HeldJob();
        using var client = cluster.Client(["submit", job, "--wait", "--json"]);
        await cluster.AwaitStatusAsync(
            status => (int)status["units"] > 2 && (int)status["stage_number"] > 1 && (double)status["progress"] > 0);
        Assert.False(client.HasExited, "The job ended before the fault.");
        await fault();
        cluster.Scratch.Hurry();
        await Wait.UntilAsync(() => client.HasExited, cluster.Logs);
        Assert.Equal(Undisturbed.Text(job), (await client.EndAsync()).Succeeded().Output);

        // Whatever happened, the log is JSON with a node on each event, and holds nothing from Akka.
        var events = cluster.Nodes.SelectMany(node => node.LogLines).Select(line => JsonNode.Parse(line)).ToList();
        Assert.All(
            events, e => Assert.True(e["Node"] is not null && (string)e["Event"] != "library", e.ToJsonString()));
        Assert.All(
            events.Where(e => ((string)e["Event"]).Split('.')[0] is "job" or "units"), e => Assert.NotNull(e["Job"]));
    }
}

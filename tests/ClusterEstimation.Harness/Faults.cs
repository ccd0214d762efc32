namespace ClusterEstimation.Harness;

/// <summary>Things that go wrong. Each strikes, lasts long enough to be noticed, and is then put right as a supervisor would.</summary>
public static class Faults
{
    public static async Task KillAsync(IReadOnlyList<Node> nodes, TimeSpan outage)
    {
        foreach (var node in nodes)
            node.Process.Kill();
        await Task.Delay(outage);
        foreach (var node in nodes)
            node.Restart();
    }

    public static async Task FreezeAsync(Node node, Func<Task> meanwhile)
    {
        await node.Process.SignalAsync("STOP");
        await meanwhile();
        await node.Process.SignalAsync("CONT");
    }

    public static async Task CutOffAsync(ProcessCluster cluster, Network network, Node node, Func<Task> meanwhile)
    {
        var host = cluster.Nodes.ToList().IndexOf(node);
        await network.CutOffAsync(host);
        await meanwhile();
        await network.ReconnectAsync(host);
    }

    /// <summary>Kills a worker every two seconds and starts another, as a spot market does.</summary>
    public static async Task ChurnAsync(ProcessCluster cluster, Random random, int kills)
    {
        for (var kill = 0; kill < kills; kill++)
        {
            cluster.ReplaceWorker(random.Next(cluster.Coordinators.Count, cluster.Nodes.Count));
            await Task.Delay(TimeSpan.FromSeconds(2));
        }
    }

    public static async Task StopStoreAsync(PostgreSql store, Func<Task> meanwhile)
    {
        await store.StopAsync();
        await meanwhile();
        await store.StartAsync();
    }

    /// <summary>Stops each node with SIGTERM and starts it again, waiting until the cluster is whole before the next.</summary>
    public static async Task RollAsync(ProcessCluster cluster)
    {
        foreach (var node in cluster.Nodes)
        {
            await node.Process.SignalAsync("TERM");
            (await node.Process.EndAsync()).Succeeded();
            var joined = node.Events("node.joined").Count;
            node.Restart();
            await node.AwaitEventAsync("node.joined", joined + 1);
            await cluster.AwaitWholeAsync();
        }
    }
}

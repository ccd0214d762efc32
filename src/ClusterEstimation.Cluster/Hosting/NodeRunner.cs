using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Http;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>A node from start to stop. Its front door stays open while its membership of the cluster is renewed.</summary>
internal static class NodeRunner
{
    /// <returns>Whether it stopped because it was told to. If not, its log says why.</returns>
    public static async Task<bool> RunAsync(NodeOptions options, NodeContext node, CancellationToken stop)
    {
        options.Validate();
        var wasEmptied = options.Store is { IsPostgreSql: false } && SqliteFile.WasEmptied(options.Store);
        using var storeLock = options.Store?.Prepare();
        node = node with { Build = CodeDigest.Of(node.Catalogue.Methods), HasToken = options.HttpPort is null ? null : options.Token is not null };
        var heapMiB = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
        var threads = options.Role == NodeRole.Worker ? options.Threads : 0;
        node.Log.NodeStarted(options.RoleName, threads, LaneWidth.Bits, heapMiB, node.Fingerprint, node.Build);
        if (options.Store is { } store)
            node.Log.StoreChosen(store.Description);
        if (wasEmptied)
            node.Log.StoreEmptied(options.Store!.Description);
        if (options.IsExposed)
            node.Log.Insecure(options.ListensOn.ToString());

        var jobs = new ActorJobService();
        await using var door = options.HttpPort is null ? null : await FrontDoor.OpenAsync(options, node, jobs);
        var asTold = await Membership.KeepAsync(options, node, jobs, stop);
        node.Log.NodeStopped();
        return asTold;
    }
}

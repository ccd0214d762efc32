using System.Net;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Storage;
using Serilog.Core;

namespace ClusterEstimation.Tests;

/// <summary>Coordinators in this process, on a real database.</summary>
internal static class Journals
{
    public static NodeLog Quiet { get; } = new(Logger.None);

    public static JobStatus Job(string id) => new() { Id = id, Method = "m", Designs = 1 };

    public static StoredValue Package(byte[] bytes) => new(ValueNames.Package, bytes);

    /// <summary>A write of one value, and then a checkpoint that points to nothing.</summary>
    public static ProgressWrite Write(string name, byte[] bytes) =>
        new([new(name, bytes), new Checkpoint("", []).ToValue()], []);

    public static NodeOptions Coordinator(string store, int peers)
    {
        DnsEndPoint[] join = [.. Enumerable.Range(0, peers + 1).Select(_ => new DnsEndPoint("127.0.0.1", Ports.Free()))];
        var options = new NodeOptions { Role = NodeRole.Coordinator, Port = join[0].Port, Join = join, Store = StoreLocation.Parse(store) };
        options.Store.Prepare()?.Dispose();
        return options;
    }

    /// <summary>
    /// A coordinator whose peers never come, so that it never leads and the journal is the test's alone.
    /// </summary>
    public static Task<ClusterMember> JournalOnlyAsync(string store) =>
        ClusterMember.StartAsync(Coordinator(store, peers: 2), new NodeContext("test", TestMethods.Catalogue, Quiet), new ActorJobService());
}

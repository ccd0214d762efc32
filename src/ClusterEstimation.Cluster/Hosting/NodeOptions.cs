using System.Net;

namespace ClusterEstimation.Cluster.Hosting;

internal enum NodeRole
{
    Coordinator,
    Worker,
}

internal sealed record NodeOptions
{
    public required NodeRole Role { get; init; }

    public string Host { get; init; } = "127.0.0.1";

    public required int Port { get; init; }

    /// <summary>The coordinators, in the same order on every node. Only the first can found the cluster.</summary>
    public required IReadOnlyList<DnsEndPoint> Join { get; init; }

    public int? HttpPort { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;
}

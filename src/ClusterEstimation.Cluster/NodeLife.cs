namespace ClusterEstimation.Cluster;

/// <summary>Names one life of a node, as <c>node#suffix</c>, so that one which restarts does not pass for its former self.</summary>
internal static class NodeLife
{
    public static string NewOn(string node) => $"{node}#{Guid.NewGuid().ToString("N")[..8]}";

    public static string NodeOf(string life) => life.Split('#')[0];
}

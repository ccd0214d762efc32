namespace ClusterEstimation.Cluster;

/// <summary>One node of a cluster, as the leading coordinator sees it.</summary>
/// <param name="Name">Its host and port.</param>
/// <param name="Role">coordinator, worker or client.</param>
/// <param name="State">leading, standby, working, idle, refused, unreachable, or its place in Akka's membership, such as joining.</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="Units">The units that it holds.</param>
internal sealed record NodeStatus(string Name, string Role, string State, int Threads, int Units);

using System.Net;
using System.Net.Sockets;
using ClusterEstimation.Cluster.Http;
using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>A node from start to stop: its membership of the cluster, and its front door.</summary>
internal static class NodeRunner
{
    /// <exception cref="InputException">A port is taken.</exception>
    /// <exception cref="ClusterException">The cluster removed this node.</exception>
    public static async Task RunAsync(NodeOptions options, NodeContext node, CancellationToken stop)
    {
        RefuseTakenPort(options.Host, options.Port, "--port");
        if (options.HttpPort is { } port)
            RefuseTakenPort(options.Host, port, "--http-port");

        var threads = options.Role == NodeRole.Worker ? options.Threads : 0;
        node.Log.NodeStarted(options.Role.ToString().ToLowerInvariant(), threads, LaneWidth.Bits, node.Fingerprint);
        await using (var member = await ClusterMember.StartAsync(options, node, CancellationToken.None))
        {
            await using var door = options.HttpPort is null ? null : await FrontDoor.OpenAsync(options, member.Jobs, node.Log);
            await member.System.WhenTerminated.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        node.Log.NodeStopped();
        if (!stop.IsCancellationRequested)
            throw new ClusterException(ClusterProblem.Unavailable, "This node lost touch with the coordinators and was removed from the cluster.");
    }

    // Akka reports a port that is taken as a failure deep in its own start-up.
    private static void RefuseTakenPort(string host, int port, string option)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Parse(host), port);
            listener.Start();
        }
        catch (SocketException error)
        {
            throw new InputException($"{option} {port}: cannot listen on {host}:{port}. {error.Message}.");
        }
    }
}

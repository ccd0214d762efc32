using System.Net;
using System.Net.Sockets;
using ClusterEstimation.Cluster.Network;

namespace ClusterEstimation.Cluster.Hosting;

internal static class OtherCoordinators
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    /// <summary>Whether this is one of several coordinators, and none of the others is running.</summary>
    /// <remarks>
    /// Silence proves nothing, since it may be this one that is cut off. A refusal or an unknown name does.
    /// </remarks>
    public static async Task<bool> AreAllDownAsync(NodeOptions options)
    {
        if (options is not { Role: NodeRole.Coordinator, Join.Count: > 1 })
            return false;
        var others = options.Join.Where(coordinator => !coordinator.Equals(options.Address));
        return (await Task.WhenAll(others.Select(IsDownAsync))).All(isDown => isDown);
    }

    private static async Task<bool> IsDownAsync(DnsEndPoint coordinator)
    {
        try
        {
            using var patience = new CancellationTokenSource(Patience);
            using var socket = await Dialler.ConnectAsync(coordinator, patience.Token);
            return false;
        }
        catch (SocketException error)
        {
            return error.SocketErrorCode is SocketError.ConnectionRefused or SocketError.HostNotFound;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}

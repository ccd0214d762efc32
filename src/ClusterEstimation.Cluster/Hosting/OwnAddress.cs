using System.Net;
using System.Net.Sockets;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Hosting;

internal static class OwnAddress
{
    /// <summary>
    /// This machine's address on the route to the coordinators. Connecting a datagram socket picks it, and sends
    /// nothing.
    /// </summary>
    public static string Toward(IReadOnlyList<DnsEndPoint> coordinators)
    {
        var problem = "";
        foreach (var coordinator in coordinators)
        {
            try
            {
                var family = IPAddress.TryParse(coordinator.Host, out var literal)
                    ? literal.AddressFamily
                    : AddressFamily.InterNetwork;
                using var socket = new Socket(family, SocketType.Dgram, ProtocolType.Udp);
                socket.Connect(coordinator.Host, coordinator.Port);
                return ((IPEndPoint)socket.LocalEndPoint!).Address.ToString();
            }
            catch (SocketException error)
            {
                problem = $"there is no route to {coordinator.Host}. {error.Message}";
            }
        }

        throw new InputException($"--host auto: {problem}.");
    }
}

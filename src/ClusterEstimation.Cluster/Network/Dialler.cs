using System.Net;
using System.Net.Sockets;

namespace ClusterEstimation.Cluster.Network;

internal static class Dialler
{
    /// <exception cref="SocketException">The host has no address, or none of them takes the connection.</exception>
    public static async Task<Socket> ConnectAsync(DnsEndPoint node, CancellationToken cancellation) =>
        await ConnectAsync(await ResolveAsync(node.Host, cancellation), node.Port, cancellation);

    public static async Task<IPAddress[]> ResolveAsync(string host, CancellationToken cancellation) =>
        IPAddress.TryParse(host, out var literal) ? [literal] : await Dns.GetHostAddressesAsync(host, cancellation);

    public static async Task<Socket> ConnectAsync(IPAddress[] addresses, int port, CancellationToken cancellation)
    {
        // A node with a host name listens on IPv4 unless it is told otherwise.
        var failure = new SocketException((int)SocketError.HostNotFound);
        foreach (var address in addresses.OrderBy(address => address.AddressFamily != AddressFamily.InterNetwork))
        {
            try
            {
                return await ConnectAsync(new IPEndPoint(address, port), cancellation);
            }
            catch (SocketException error)
            {
                failure = error;
            }
        }

        throw failure;
    }

    private static async Task<Socket> ConnectAsync(IPEndPoint address, CancellationToken cancellation)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(address, cancellation);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}

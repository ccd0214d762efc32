using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace ClusterEstimation.Harness;

public static class Sockets
{
    public static Socket Tcp() => new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public static bool HasIPv6Loopback() =>
        NetworkInterface.GetAllNetworkInterfaces().SelectMany(card => card.GetIPProperties().UnicastAddresses)
            .Any(own => own.Address.Equals(IPAddress.IPv6Loopback));

    /// <summary>Connects a socket, and closes it if that fails.</summary>
    public static async ValueTask<Stream> DialAsync(this Socket socket, string address, int port, CancellationToken cancellation = default)
    {
        try
        {
            await socket.ConnectAsync(IPAddress.Parse(address), port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>A client that dials addresses from loopback, or from beside a network's bridge. Like a probe, it checks no certificate.</summary>
    public static HttpClient Http(Network? network) => new(new SocketsHttpHandler
    {
        UseProxy = false,
        PooledConnectionLifetime = TimeSpan.Zero,
        ConnectCallback = (to, cancellation) => (network?.SocketOn(null) ?? Tcp()).DialAsync(to.DnsEndPoint.Host, to.DnsEndPoint.Port, cancellation),
        SslOptions = { RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate is not null },
    });
}

using System.Net;
using System.Net.Sockets;

namespace ClusterEstimation.Harness;

public static class Ports
{
    // Below the range that outgoing connections draw from, so that a port stays free while its node restarts.
    private const int First = 20000;
    private const int Count = 10000;

    private static int s_last = Random.Shared.Next(Count);

    public static int Free()
    {
        for (var attempt = 0; attempt < 100; attempt++)
        {
            var port = First + (Interlocked.Increment(ref s_last) % Count);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // Taken; try the next.
            }
        }

        throw new InvalidOperationException("No loopback port is free.");
    }
}

using System.Net;
using System.Net.Sockets;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Http;

namespace ClusterEstimation.Tests.Cluster;

public class DyingDoorTests
{
    /// <summary>The reset races the client's first look at its new socket, so it is tried many times.</summary>
    [Fact]
    public async Task A_node_that_dies_as_it_accepts_is_an_outage_and_no_crash()
    {
        using var door = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        door.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        door.Listen();
        new Thread(() => ResetEach(door)) { IsBackground = true }.Start();

        using var client = new HttpJobService([new Uri($"http://{door.LocalEndPoint}")], token: null, authorities: null);
        for (var attempt = 0; attempt < 300; attempt++)
        {
            var error = await Assert.ThrowsAsync<ClusterException>(() => client.JobsAsync(default));
            Assert.Equal(ClusterProblem.Unreachable, error.Problem);
        }
    }

    private static void ResetEach(Socket door)
    {
        try
        {
            while (true)
                door.Accept().Close(timeout: 0);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The test is over.
        }
    }
}

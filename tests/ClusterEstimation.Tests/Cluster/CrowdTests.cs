using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Http;
using ClusterEstimation.Cluster.Network;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>A node's ports, with many connections that do nothing.</summary>
public sealed class CrowdTests : IDisposable
{
    private static readonly AccessToken Token = new(new string('t', 20), "the test");

    private readonly Scratch _scratch = new();
    private readonly List<TcpClient> _crowd = [];
    private readonly int _port = Ports.Free();

    public void Dispose()
    {
        _crowd.ForEach(connection => connection.Dispose());
        _scratch.Dispose();
    }

    [Theory]
    [InlineData("")]
    [InlineData("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")]
    public async Task Idle_strangers_keep_out_neither_probes_nor_clients_and_do_not_end_a_wait(string greeting)
    {
        await using var cluster = StartCluster();
        await using var door = await OpenDoorAsync(cluster, new());
        using var client = new HttpJobService([new Uri($"http://127.0.0.1:{_port}")], Token, authorities: null);
        var endless = await client.SubmitAsync(
            JobPackage.Pack(new ThreeStages().CreateJob(new() { Milliseconds = int.MaxValue })), "a", 0, default);
        var waiting = await ConnectAsync(
            $"GET /v1/jobs/{endless.Id}?wait=30 HTTP/1.1\r\nHost: a\r\nAuthorization: {Token.Header}\r\n\r\n");

        for (var i = 0; i < 2100; i++)
            await ConnectAsync(greeting);
        Assert.Equal(
            "HTTP/1.1 200 OK", await StatusLineAsync(await ConnectAsync("GET /healthz HTTP/1.1\r\nHost: a\r\n\r\n")));
        await client.CancelAsync(endless.Id, default);
        Assert.Equal("HTTP/1.1 200 OK", await StatusLineAsync(waiting));

        // The oldest were closed to make room. Kestrel itself would keep them for two minutes.
        await AwaitClosedAsync(_crowd[1], TimeSpan.FromSeconds(20));
    }

    [Fact]
    public async Task Stalled_uploads_hold_up_no_other()
    {
        await using var cluster = StartCluster();
        await using var door = await OpenDoorAsync(cluster, new() { UploadSilence = TimeSpan.FromHours(1) });
        for (var i = 0; i < 12; i++)
            await StallUploadAsync();
        using var client = new HttpJobService([new Uri($"http://127.0.0.1:{_port}")], Token, authorities: null);
        var large = JobPackage.Pack(new Echo().CreateJob(new() { Data = new(new double[500_000], "y") }));
        Assert.Equal("test.echo", (await client.SubmitAsync(large, "a", 0, default)).Method);
    }

    [Fact]
    public async Task A_stalled_upload_is_dropped()
    {
        await using var cluster = StartCluster();
        await using var door = await OpenDoorAsync(cluster, new() { UploadSilence = TimeSpan.FromSeconds(1) });
        Assert.Equal("HTTP/1.1 408 Request Timeout", await StatusLineAsync(await StallUploadAsync()));
    }

    [Fact]
    public async Task Idle_strangers_do_not_keep_a_node_from_a_coordinators_port()
    {
        using var listener = new NodeListener(new IPEndPoint(IPAddress.Loopback, _port), tls: null);
        var admitted = new TaskCompletionSource<Stream>();
        _ = listener.AcceptAsync(admitted.SetResult);
        for (var i = 0; i < NodeListener.MostStrangers + 100; i++)
            await ConnectAsync("");
        await ConnectAsync("n");
        await using var node = await admitted.Task.WaitAsync(Child.Patience);
        Assert.Equal('n', node.ReadByte());
        await AwaitClosedAsync(_crowd[0], Child.Patience);
    }

    [Fact]
    public async Task Another_coordinator_is_not_turned_away_however_many_nodes_dial_at_once()
    {
        using var listener = new NodeListener(new IPEndPoint(IPAddress.Loopback, _port), tls: null);
        listener.NoteCoordinator("localhost", [IPAddress.Loopback]);
        for (var i = 0; i < 1000; i++)
            await ConnectAsync("n");
        var admitted = new ConcurrentBag<Stream>();
        _ = listener.AcceptAsync(admitted.Add);
        await Wait.UntilAsync(() => admitted.Count == 1000, () => $"Only {admitted.Count} got in.");
        admitted.ToList().ForEach(stream => stream.Dispose());
    }

    private static async Task<string> StatusLineAsync(TcpClient connection) =>
        await new StreamReader(connection.GetStream()).ReadLineAsync().WaitAsync(Child.Patience);

    private static async Task AwaitClosedAsync(TcpClient connection, TimeSpan patience)
    {
        var error =
            await Record.ExceptionAsync(() => connection.GetStream().CopyToAsync(Stream.Null).WaitAsync(patience));
        Assert.True(error is null or IOException, "The connection was kept open.");
    }

    private LocalCluster StartCluster() =>
        new(LocalCluster.CreateSystem(), Node(new()), new FolderStorage(_scratch.Root), threads: 1);

    private static NodeContext Node(ClusterTimings timings) =>
        new("test", TestMethods.Catalogue, Journals.Quiet) { Timings = timings };

    private Task<FrontDoor> OpenDoorAsync(LocalCluster cluster, ClusterTimings timings) =>
        FrontDoor.OpenAsync(
            new NodeOptions { Role = NodeRole.Client, Port = 0, Join = [], HttpPort = _port, Token = Token },
            Node(timings), cluster.Jobs);

    private Task<TcpClient> StallUploadAsync() => ConnectAsync(
        $"POST /v1/jobs HTTP/1.1\r\nHost: a\r\nAuthorization: {Token.Header}\r\nContent-Type: application/json\r\n" +
        $"Content-Length: 200000000\r\n\r\n{new string(' ', 1 << 20)}");

    private async Task<TcpClient> ConnectAsync(string greeting)
    {
        var connection = new TcpClient();
        _crowd.Add(connection);
        await connection.ConnectAsync(IPAddress.Loopback, _port);
        await connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(greeting)).AsTask().WaitAsync(Child.Patience);
        return connection;
    }
}

using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Threading.RateLimiting;

namespace ClusterEstimation.Cluster.Network;

/// <summary>A coordinator's port. It takes connections in at a pace that leaves time for heartbeats.</summary>
internal sealed class NodeListener : IDisposable
{
    public const int MostStrangers = 2000;

    private const int Backlog = 4096;

    private static readonly TimeSpan GreetingPatience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMilliseconds(100);

    private readonly Socket _socket;
    private readonly NodeTls? _tls;
    private readonly WaitingRoom _strangers = new(MostStrangers);
    private readonly ConcurrentDictionary<string, IPAddress[]> _coordinators = new();
    private readonly CancellationTokenSource _stop = new();

    // A hundred a second. A node that would wait over three seconds is turned away, and dials again later.
    private readonly TokenBucketRateLimiter _handshakes = new(new()
    {
        ReplenishmentPeriod = TimeSpan.FromMilliseconds(200),
        TokensPerPeriod = 20,
        TokenLimit = 20,
        QueueLimit = 300,
    });

    public NodeListener(IPEndPoint address, NodeTls? tls)
    {
        _tls = tls;
        _socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        if (address.Address.Equals(IPAddress.IPv6Any))
            _socket.DualMode = true;
        _socket.Bind(address);
        _socket.Listen(Backlog);
    }

    /// <summary>
    /// Lets another coordinator in without a turn, so that no crowd of workers can come between the two.
    /// </summary>
    public void NoteCoordinator(string host, IPAddress[] addresses) => _coordinators[host] = addresses;

    /// <param name="admit">Is given each connection once its peer has proved itself.</param>
    public async Task AcceptAsync(Action<Stream> admit)
    {
        var stop = _stop.Token;
        while (!stop.IsCancellationRequested)
        {
            try
            {
                var peer = await _socket.AcceptAsync(stop);
                _ = Task.Run(() => GreetAsync(peer, admit, stop), CancellationToken.None);
            }
            catch (SocketException)
            {
                // The peer has gone already, or this process has no file descriptor left.
                await Task.Delay(PauseAfterFailure, stop);
            }
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        _socket.Dispose();
        _handshakes.Dispose();
        _stop.Dispose();
    }

    private async Task GreetAsync(Socket peer, Action<Stream> admit, CancellationToken stop)
    {
        var seat = _strangers.Enter(peer.Dispose);
        try
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
            patience.CancelAfter(GreetingPatience);
            peer.NoDelay = true;

            // Only a peer that has said something takes a turn.
            await peer.ReceiveAsync(new byte[1], SocketFlags.Peek, patience.Token);
            if (peer.Available == 0 || !(IsCoordinator(peer) || await TakeTurnAsync(patience.Token)))
            {
                peer.Dispose();
                return;
            }

            var stream = new NetworkStream(peer, ownsSocket: true);
            admit(_tls is null ? stream : await _tls.AsListenerAsync(stream, patience.Token));
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException
            or OperationCanceledException or ObjectDisposedException)
        {
            peer.Dispose();
        }
        finally
        {
            _strangers.Leave(seat);
        }
    }

    private bool IsCoordinator(Socket peer)
    {
        var address = ((IPEndPoint)peer.RemoteEndPoint!).Address;
        return _coordinators.Any(
            known => known.Value.Contains(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address));
    }

    private async Task<bool> TakeTurnAsync(CancellationToken cancellation)
    {
        using var turn = await _handshakes.AcquireAsync(1, cancellation);
        return turn.IsAcquired;
    }
}

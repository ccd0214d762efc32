using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace ClusterEstimation.Cluster.Network;

/// <summary>
/// Carries Akka's frames over .NET's own sockets. Only coordinators listen, and only they are ever dialled.
/// </summary>
/// <remarks>
/// Akka's own transport always listens, and dials back any address that it has a message for, which can leave a
/// restarted node deaf on two crossed connections. It also cannot pace handshakes. Its frames are the same as these, so
/// a coordinator that uses it can be in one cluster with ours during an upgrade.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "A transport releases what it owns in Shutdown.")]
internal sealed class StarTransport : Transport
{
    /// <summary>The name of every coordinator's actor system, and of no other.</summary>
    public const string CoordinatorSystem = "clest";

    private static readonly TimeSpan DialPatience = TimeSpan.FromSeconds(5);

    private readonly Ends _ends;
    private readonly Address _own;
    private readonly ConcurrentDictionary<Task, FramedConnection> _connections = new();
    private NodeListener? _listener;
    private volatile bool _isShutDown;

    // Akka makes a transport by this signature.
    public StarTransport(ActorSystem system, Config config)
    {
        (System, Config) = (system, config);
        _ends = system.Settings.Setup.Get<Ends>().Value;
        _own = new Address(SchemeIdentifier, system.Name, _ends.Own.Host, _ends.Own.Port);
    }

    public override string SchemeIdentifier => SchemeOf(_ends.Tls is not null);

    public override long MaximumPayloadBytes => FramedConnection.MaxFrameBytes;

    public static Address AddressOf(DnsEndPoint coordinator, bool hasTls) =>
        new($"akka.{SchemeOf(hasTls)}", CoordinatorSystem, coordinator.Host, coordinator.Port);

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var ready =
            new TaskCompletionSource<IAssociationEventListener>(TaskCreationOptions.RunContinuationsAsynchronously);
        if (_ends.ListensOn is { } address)
            _ = AcceptAsync(
                _listener = new NodeListener(new IPEndPoint(address, _ends.Own.Port), _ends.Tls), ready.Task);
        return Task.FromResult((_own, ready));
    }

    public override async Task<AssociationHandle> Associate(Address remoteAddress)
    {
        if (remoteAddress is not { System: CoordinatorSystem, Host: { } host, Port: { } port })
            throw new InvalidAssociationException("Only coordinators are dialled.");

        using var patience = new CancellationTokenSource(DialPatience);
        var addresses = await Dialler.ResolveAsync(host, patience.Token);
        _listener?.NoteCoordinator(host, addresses);
        var stream = new NetworkStream(await Dialler.ConnectAsync(addresses, port, patience.Token), ownsSocket: true);
        try
        {
            return Open(
                remoteAddress, _ends.Tls is { } tls ? await tls.AsDiallerAsync(stream, patience.Token) : stream);
        }
        catch
        {
            await stream.DisposeAsync();
            throw;
        }
    }

    public override Task<bool> ManagementCommand(object message)
    {
        if (message is not HangUpOnAllBut { Kept: var kept })
            return Task.FromResult(false);
        foreach (var (_, connection) in _connections)
        {
            if ((connection.RemoteAddress.Host, connection.RemoteAddress.Port) != (kept.Host, kept.Port))
                connection.Close();
        }

        return Task.FromResult(true);
    }

    public override async Task<bool> Shutdown()
    {
        _isShutDown = true;
        Interlocked.Exchange(ref _listener, null)?.Dispose();
        foreach (var (_, connection) in _connections)
            connection.Close();
        await Task.WhenAll(_connections.Keys);
        return true;
    }

    private static string SchemeOf(bool hasTls) => hasTls ? "ssl.tcp" : "tcp";

    private async Task AcceptAsync(NodeListener listener, Task<IAssociationEventListener> ready)
    {
        var akka = await ready;

        // Akka learns who has dialled from the first frame.
        var unknown = new Address(SchemeIdentifier, "peer", "unknown", 1);
        await listener.AcceptAsync(stream => akka.Notify(new InboundAssociation(Open(unknown, stream))));
    }

    private FramedConnection Open(Address remote, Stream stream)
    {
        var connection = new FramedConnection(_own, remote, stream);
        _connections[connection.Closed] = connection;
        connection.Closed.ContinueWith(closed => _connections.TryRemove(closed, out _), TaskScheduler.Default);
        if (_isShutDown)
            connection.Close();
        return connection;
    }

    public sealed record HangUpOnAllBut(Address Kept);

    /// <summary>This node's side of its connections.</summary>
    public sealed class Ends : Setup
    {
        public required DnsEndPoint Own { get; init; }

        /// <summary>Null unless it is a coordinator.</summary>
        public IPAddress? ListensOn { get; init; }

        public NodeTls? Tls { get; init; }
    }
}

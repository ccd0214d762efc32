using System.Net;
using System.Net.Sockets;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Network;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Hosting;

internal enum NodeRole
{
    Coordinator,
    Worker,
    Client,
}

internal sealed record NodeOptions
{
    public required NodeRole Role { get; init; }

    /// <summary>The name that other nodes reach a coordinator by. For any other node it is only a name.</summary>
    public string Host { get; init => field = Canonical(value); } = "127.0.0.1";

    /// <summary>The address to listen on, where it is not <see cref="Host"/>.</summary>
    public IPAddress? Bind { get; init; }

    /// <summary>
    /// Only a coordinator listens on it. Any other node may have 0, and is then named by its process.
    /// </summary>
    public required int Port { get; init; }

    /// <summary>The coordinators.</summary>
    public required IReadOnlyList<DnsEndPoint> Join
    {
        get;
        init => field = [.. value.Select(seed => new DnsEndPoint(Canonical(seed.Host), seed.Port)).Distinct()];
    }

    public int? HttpPort { get; init; }

    public int Threads { get; init; } = 1;

    public StoreLocation? Store { get; init; }

    public NodeCertificates? Tls { get; init; }

    public AccessToken? Token { get; init; }

    public bool Insecure { get; init; }

    public string Name => Port == 0 ? $"{Host}/{Environment.ProcessId}" : $"{Host}:{Port}";

    public string RoleName => ChoiceType.Word(Role);

    public DnsEndPoint Address => new(Host, Port);

    public Akka.Actor.Address[] CoordinatorAddresses =>
        [.. Join.Select(coordinator => StarTransport.AddressOf(coordinator, Tls is not null))];

    /// <summary>Its place among the coordinators, from 0; 0 for any other node.</summary>
    public int Place => Math.Max(0, Join.ToList().IndexOf(Address));

    /// <summary>A host name may stand for any interface, so it listens on all.</summary>
    public IPAddress ListensOn => Bind ?? (IPAddress.TryParse(Host, out var address) ? address : IPAddress.Any);

    public bool IsExposed => !IPAddress.IsLoopback(ListensOn) && (Tls is null || (HttpPort is not null && Token is null));

    /// <exception cref="InputException">The options contradict each other, or a port is taken.</exception>
    public void Validate()
    {
        if (Problem() is { } problem)
            throw new InputException(problem);
        if (Role == NodeRole.Coordinator)
            RefuseTakenPort(Port, "--port");
        if (HttpPort is { } port)
            RefuseTakenPort(port, "--http-port");
    }

    public NodeTls? TlsFor(NodeLog log) => Tls is null ? null : new NodeTls(Tls, log);

    // Akka compares addresses as text, and writes them as URLs.
    private static string Canonical(string host)
    {
        if (IPAddress.TryParse(host, out var address) && address.AddressFamily == AddressFamily.InterNetworkV6)
            return $"[{address}]";
        return host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? "127.0.0.1" : host.ToLowerInvariant();
    }

    private string? Problem() => this switch
    {
        { Host: "0.0.0.0" or "[::]" } =>
            "--host is the name that other nodes dial. To listen on every interface, add --bind 0.0.0.0.",
        { Join.Count: var count } when count % 2 == 0 => "--join: run one coordinator or three. An even number cannot tell which half should go on.",
        { Role: NodeRole.Coordinator } when !Join.Contains(Address) => $"--join: a coordinator's own address, {Name}, must be among the coordinators.",
        { Role: not NodeRole.Coordinator } when Join.Contains(Address) => $"--join names the coordinators, but {Name} is this {RoleName}'s own address.",
        { Role: NodeRole.Coordinator, Join.Count: > 1, Store: null or { IsPostgreSql: false } } =>
            "--store: several coordinators need one PostgreSQL database, so that each can take over the others' jobs.",
        _ when HttpPort == Port => "--http-port must differ from --port.",
        { IsExposed: true, Insecure: false } =>
            $"On {ListensOn}, anyone on that network could reach this node or pose as its coordinator. " +
            "Give --tls-cert, --tls-key and --tls-ca" +
            $"{(HttpPort is null ? "" : ", and a token with --token-file")} ('clest secrets' makes them), or accept the risk with --insecure.",
        _ => null,
    };

    // Akka reports a port that is taken as a failure deep in its own start-up.
    private void RefuseTakenPort(int port, string option)
    {
        try
        {
            using var listener = new TcpListener(ListensOn, port);
            listener.Start();
        }
        catch (SocketException error)
        {
            throw new InputException($"{option} {port}: cannot listen on {ListensOn}:{port}. {error.Message}.");
        }
    }
}

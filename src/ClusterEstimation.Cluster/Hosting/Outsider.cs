using System.Collections.Concurrent;
using System.Net;
using Akka;
using Akka.Actor;
using Akka.Configuration;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Network;
using ClusterEstimation.Cluster.Star;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>
/// The actor system of a worker or a client. It dials the leader, and is no member of the coordinators' cluster.
/// </summary>
internal sealed class Outsider : INodeSystem
{
    private static readonly TimeSpan LeavingPatience = TimeSpan.FromSeconds(2);

    // A node that waits for its coordinators makes one system after another.
    private static readonly ConcurrentDictionary<string, Config> Parsed = new();

    private readonly UplinkActor.Signals _signals = new();
    private readonly IActorRef _uplink;
    private readonly IActorRef? _worker;

    /// <summary>Starts to look for the leader, and connects <paramref name="jobs"/> to its client actor.</summary>
    public Outsider(NodeOptions options, NodeContext node, ActorJobService jobs)
    {
        System = CreateSystem(options, node);
        var (hello, coordinators) = (new Hello(options.Name, options.RoleName), options.CoordinatorAddresses);
        var uplink = _uplink = System.ActorOf(
            Props.Create(() => new UplinkActor(node, hello, coordinators, _signals)), "uplink");
        System.ActorOf(Props.Create(() => new BlobServerActor(node.Shelf)), BlobServerActor.Name);
        jobs.Connect(System, System.ActorOf(Props.Create(() => new ClientActor(node, uplink)), "client"));
        if (options.Role == NodeRole.Worker)
            _worker = System.ActorOf(Props.Create(() => new WorkerActor(node, uplink, options.Threads)), "worker");
    }

    public ActorSystem System { get; }

    public Task<string> Stranded => _signals.Stranded.Task;

    public bool IsAdmitted => _signals.Welcomed.Task.IsCompleted;

    public Task<string>? Deposed => null;

    /// <summary>Hands back units, says goodbye, and stops.</summary>
    public async ValueTask DisposeAsync()
    {
        if (_worker is not null)
            await BrieflyAsync(_worker.Ask<Done>(new WorkerActor.Leave(), LeavingPatience));
        await BrieflyAsync(_uplink.Ask<Done>(new UplinkActor.Leave(), LeavingPatience));
        await BrieflyAsync(System.Terminate());
    }

    private static async Task BrieflyAsync(Task step) =>
        await step.WaitAsync(LeavingPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    // Nobody dials this address, and no other system ever has it. So nothing that a coordinator remembers of an earlier
    // connection can stand in this one's way.
    private static ActorSystem CreateSystem(NodeOptions options, NodeContext node)
    {
        var ends = new StarTransport.Ends { Own = new DnsEndPoint("outside", 1), Tls = options.TlsFor(node.Log) };
        var hocon = string.Join('\n', AkkaSettings.Common, AkkaSettings.Remote(node.Timings), AkkaSettings.Outside);
        var config = Parsed.GetOrAdd(hocon, text => ConfigurationFactory.ParseString(text));
        return ActorSystem.Create(
            Guid.NewGuid().ToString("N")[..16], BootstrapSetup.Create().WithConfig(config).And(ends));
    }
}

using Akka.Actor;
using Akka.Cluster;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Star;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Who is connected to the leader, and which worker is at which address.</summary>
internal sealed class NodeRoster
{
    private readonly Dictionary<Address, Peer> _peers = [];
    private readonly Dictionary<Address, Caller> _callers = [];

    /// <summary>The worker that has asked for work from an address.</summary>
    public Caller? At(Address address) => _callers.GetValueOrDefault(address);

    public void Add(Address address, Caller caller) => _callers[address] = caller;

    public void Update(Peer peer)
    {
        if (peer.State == PeerState.Gone)
            Remove(peer.Address);
        else
            _peers[peer.Address] = peer;
    }

    public void Remove(Address address)
    {
        _peers.Remove(address);
        _callers.Remove(address);
    }

    public NodeStatus[] Describe(ActorSystem system, IEnumerable<WorkerState> workers)
    {
        var cluster = Akka.Cluster.Cluster.Get(system);
        var working = workers.ToDictionary(worker => worker.Id);
        var members = cluster.State.Members.Select(member => Describe(member, cluster));
        var peers =
            _peers.Values.Select(peer => Describe(peer, working)).OrderBy(node => node.Name, StringComparer.Ordinal);
        return [.. members.Concat(peers).OrderBy(node => node.Role, StringComparer.Ordinal)];
    }

    private NodeStatus Describe(Member member, Akka.Cluster.Cluster cluster)
    {
        var state = member switch
        {
            _ when cluster.State.Unreachable.Contains(member) => "unreachable",
            _ when At(member.Address)?.Bar is { } bar => ChoiceType.Word(bar),
            _ when member.UniqueAddress == cluster.SelfUniqueAddress => "leading",
            { Status: MemberStatus.Up } when member.IsCoordinator() => "standby",
            _ => ChoiceType.Word(member.Status),
        };
        return new NodeStatus(member.Name(), member.Role(), state, Threads: 0, Units: 0);
    }

    private NodeStatus Describe(Peer peer, Dictionary<WorkerId, WorkerState> working)
    {
        var caller = At(peer.Address);
        var worker = caller is null ? null : working.GetValueOrDefault(caller.Worker);
        var state = peer switch
        {
            { State: PeerState.Silent } => "unreachable",
            _ when caller?.Bar is { } bar => ChoiceType.Word(bar),
            _ when worker is not null => worker.Leases.Count > 0 ? "working" : "idle",
            _ when peer.Role != ChoiceType.Word(NodeRole.Worker) => "up",
            _ => caller is null ? "joining" : "unreachable",
        };
        return new NodeStatus(peer.Name, peer.Role, state, worker?.Threads ?? 0, worker?.Leases.Count ?? 0);
    }

    public sealed record Caller(WorkerId Worker, Bar? Bar);
}

/// <summary>Why a worker gets no work.</summary>
internal enum Bar
{
    /// <summary>It has another build or platform.</summary>
    Refused,

    /// <summary>It has computed wrong numbers.</summary>
    SetAside,
}

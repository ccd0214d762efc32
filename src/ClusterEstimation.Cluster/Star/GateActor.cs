using System.Diagnostics;
using Akka.Actor;
using Akka.Event;
using Akka.Remote;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Star;

/// <summary>
/// Answers the greetings of workers and clients, and tells its parent, the leading coordinator, who comes and goes.
/// It has a mailbox of its own, so a leader that is behind with its work is not taken for dead.
/// </summary>
internal sealed class GateActor : ReceiveActor, IWithTimers
{
    public const string Name = "gate";

    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(1);

    private readonly NodeContext _node;
    private readonly Dictionary<Address, Visit> _visits = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _lastCheck;

    public GateActor(NodeContext node)
    {
        _node = node;
        Receive<Hello>(Welcome);
        Receive<Goodbye>(_ =>
        {
            Remove(Sender.Path.Address, hasLeft: true);
            Sender.Tell(new Acknowledged());
        });
        Receive<DisassociatedEvent>(ended => Remove(ended.RemoteAddress, hasLeft: false));
        Receive<Check>(_ => FindSilent());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>
    /// Under Akka's singleton, whose manager has the same name. So there is a gate only on the leader.
    /// </summary>
    public static ActorPath PathOn(Address coordinator) =>
        new RootActorPath(coordinator) / "user" / Members.CoordinatorRole / Members.CoordinatorRole / Name;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        Timers.StartPeriodicTimer(nameof(Check), new Check(), CheckEvery);
    }

    protected override void PostStop()
    {
        foreach (var visit in _visits.Values)
            visit.Uplink.Tell(new Goodbye());
    }

    private void Welcome(Hello hello)
    {
        var address = Sender.Path.Address;
        if (!_visits.TryGetValue(address, out var visit))
            _visits[address] = visit = new Visit(Sender, hello);
        Report(visit, PeerState.Present);
        visit.LastHeard = _clock.Elapsed;

        // The sender of the welcome is whom the peer then talks to.
        Sender.Tell(new Welcome(), Context.Parent);
    }

    private void FindSilent()
    {
        var now = _clock.Elapsed;
        var hasPaused = now - _lastCheck > 2 * CheckEvery;
        _lastCheck = now;
        foreach (var (address, visit) in _visits.ToList())
        {
            // This process's own pause is no peer's fault.
            if (hasPaused)
                visit.LastHeard = now;
            var overdue = now - visit.LastHeard - _node.Timings.LeaderSilence;
            if (overdue > _node.Timings.RemoveAfter)
                Remove(address, hasLeft: false);
            else if (overdue > TimeSpan.Zero)
                Report(visit, PeerState.Silent);
        }
    }

    private void Remove(Address address, bool hasLeft)
    {
        if (!_visits.Remove(address, out var visit))
            return;
        if (!hasLeft)
            Report(visit, PeerState.Silent);
        _node.Log.MemberRemoved(visit.Hello.Node, visit.Hello.Role, hasLeft);
        Report(visit, PeerState.Gone);
    }

    private void Report(Visit visit, PeerState state)
    {
        if (visit.State == state)
            return;
        if (state == PeerState.Silent)
            _node.Log.MemberUnreachable(visit.Hello.Node, visit.Hello.Role);
        visit.State = state;
        Context.Parent.Tell(new Peer(visit.Uplink.Path.Address, visit.Hello.Node, visit.Hello.Role, state));
    }

    private sealed record Check;

    private sealed class Visit(IActorRef uplink, Hello hello)
    {
        public IActorRef Uplink => uplink;

        public Hello Hello => hello;

        public PeerState State { get; set; } = PeerState.Gone;

        public TimeSpan LastHeard { get; set; }
    }
}

/// <summary>A worker or client, as the gate last saw it.</summary>
internal sealed record Peer(Address Address, string Name, string Role, PeerState State);

internal enum PeerState
{
    Present,
    Silent,
    Gone,
}

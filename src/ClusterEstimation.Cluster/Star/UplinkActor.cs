using System.Diagnostics;
using Akka.Actor;
using Akka.Event;
using Akka.Remote;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Network;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Star;

/// <summary>
/// Stands for the leader on a worker or client: it finds it, follows it, and passes messages on to it.
/// </summary>
internal sealed class UplinkActor : ReceiveActor, IWithTimers
{
    private const int MostHeldBack = 100;

    private readonly NodeContext _node;
    private readonly Hello _hello;
    private readonly Address[] _given;
    private readonly Signals _signals;
    private readonly LeaderSearch _search;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Queue<(IWireMessage Message, IActorRef Sender)> _heldBack = [];
    private IActorRef? _leader;
    private bool _isLeaderSilent;

    public UplinkActor(NodeContext node, Hello hello, Address[] given, Signals signals)
    {
        (_node, _hello, _given, _signals) = (node, hello, given, signals);
        _search = new LeaderSearch(node.Timings, Random.Shared);

        Receive<Step>(_ => Greet());
        Receive<Welcome>(_ => Follow(Sender));
        Receive<AllCoordinators>(all => node.Coordinators.Value = [.. all.Addresses.Select(Address.Parse)]);
        Receive<Goodbye>(_ => LoseLeader(Sender.Path.Address, hasLeft: true));
        Receive<DisassociatedEvent>(ended => LoseLeader(ended.RemoteAddress, hasLeft: false));
        Receive<Leave>(_ => SayGoodbye());
        Receive<IWireMessage>(PassOn);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private IEnumerable<Address> Coordinators => _given.Union(_node.Coordinators.Value ?? []);

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
        Greet();
    }

    private static ActorSelection GateOn(Address coordinator) => Context.ActorSelection(GateActor.PathOn(coordinator));

    private void StepAfter(TimeSpan pause) => Timers.StartSingleTimer(nameof(Step), new Step(), pause);

    private void Greet()
    {
        var (greeting, next) = _search.Step(_clock.Elapsed);
        StepAfter(next);
        if (greeting == Greeting.Leader)
        {
            GateOn(_leader!.Path.Address).Tell(_hello);
            return;
        }

        NoteSilence();
        if (greeting == Greeting.GiveUp)
            _signals.Stranded.TrySetResult("it lost touch with the coordinators");
        if (_given is [var only])
            Context.ActorSelection(SignpostActor.PathOn(only)).Tell(_hello);
        foreach (var coordinator in Coordinators)
            GateOn(coordinator).Tell(_hello);
    }

    private void NoteSilence()
    {
        if (_leader is not null && !_isLeaderSilent)
            _node.Log.MemberUnreachable(_leader.Path.Address.Name(), Members.CoordinatorRole);
        _isLeaderSilent = true;
    }

    private void Follow(IActorRef leader)
    {
        var isNew = !leader.Equals(_leader);
        (_leader, _isLeaderSilent) = (leader, false);
        StepAfter(_search.Welcomed(_clock.Elapsed));

        // Each time, since a dial to another coordinator may have been under way.
        if (Coordinators.Count() > 1)
            _ = Transport().ManagementCommand(new StarTransport.HangUpOnAllBut(leader.Path.Address));
        if (!isNew)
            return;

        _signals.Welcomed.TrySetResult();
        _node.Log.Joined();
        while (_heldBack.TryDequeue(out var held))
            leader.Tell(held.Message, held.Sender);
    }

    private static RemoteTransport Transport() =>
        ((IRemoteActorRefProvider)((ExtendedActorSystem)Context.System).Provider).Transport;

    private void LoseLeader(Address coordinator, bool hasLeft)
    {
        if (coordinator != _leader?.Path.Address)
            return;
        if (!hasLeft)
            NoteSilence();
        _node.Log.MemberRemoved(coordinator.Name(), Members.CoordinatorRole, hasLeft);
        _leader = null;
        StepAfter(_search.LeaderGone());
    }

    private void PassOn(IWireMessage message)
    {
        if (_leader is not null)
        {
            _leader.Forward(message);
            return;
        }

        // What a worker said is stale by the time there is a leader, and it asks again anyway.
        if (message is IFromWorker)
            return;
        _heldBack.Enqueue((message, Sender));
        if (_heldBack.Count > MostHeldBack)
            _heldBack.Dequeue();
    }

    private void SayGoodbye()
    {
        Timers.CancelAll();
        if (_leader is null)
        {
            Sender.Tell(Akka.Done.Instance);
            Context.Stop(Self);
            return;
        }

        // The answer shows that all before it has arrived, a worker's farewell among it.
        var asker = Sender;
        GateOn(_leader.Path.Address).Tell(new Goodbye());
        Become(() => Receive<Acknowledged>(_ => asker.Tell(Akka.Done.Instance)));
    }

    /// <summary>Tells the uplink to say goodbye to the leader.</summary>
    public sealed record Leave;

    /// <summary>What the uplink tells its host.</summary>
    public sealed class Signals
    {
        public TaskCompletionSource Welcomed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource<string> Stranded { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed record Step;
}

using Akka.Actor;
using Akka.Cluster;
using ClusterEstimation.Cluster.Logging;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>Logs who comes and goes, and notices when this node sits in a cluster that will never have a leader.</summary>
internal sealed class MembershipWatchActor : ReceiveActor, IWithTimers
{
    private const int SecondsToComeUp = 20;

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private int _secondsJoining;
    private bool _wasUp;

    public MembershipWatchActor(NodeOptions options, NodeLog log, TaskCompletionSource<string> stranded)
    {
        // Every node hears of every other; a thousand workers should not each report one death.
        bool Reports(Member member) =>
            member.UniqueAddress != _cluster.SelfUniqueAddress && (options.Role == NodeRole.Coordinator || member.IsCoordinator());

        Receive<ClusterEvent.MemberUp>(up => up.Member.UniqueAddress == _cluster.SelfUniqueAddress, _ =>
        {
            _wasUp = true;
            log.Joined();
        });
        Receive<ClusterEvent.UnreachableMember>(e => Reports(e.Member) && e.Member.Status != MemberStatus.Exiting, e =>
            log.MemberUnreachable(e.Member.Name(), e.Member.Role()));
        Receive<ClusterEvent.MemberRemoved>(e => Reports(e.Member) && !_cluster.IsTerminated, e =>
            log.MemberRemoved(e.Member.Name(), e.Member.Role(), e.PreviousStatus == MemberStatus.Exiting ? "left" : "unreachable"));
        Receive<Check>(_ =>
        {
            var members = _cluster.State.Members;
            if (members.IsEmpty)
                return;
            if (!members.Any(member => member.IsCoordinator() && member.Status is not (MemberStatus.Exiting or MemberStatus.Down)))
                stranded.TrySetResult("no coordinator is left in it");
            else if (!_wasUp && ++_secondsJoining > SecondsToComeUp)
                stranded.TrySetResult("a majority of the coordinators has not come together in it");
        });
        ReceiveAny(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.UnreachableMember));
        Timers.StartPeriodicTimer(nameof(Check), new Check(), TimeSpan.FromSeconds(1));
    }

    private sealed record Check;
}

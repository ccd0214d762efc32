using Akka.Actor;
using Akka.Cluster;
using Akka.Persistence;
using ClusterEstimation.Cluster.Logging;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>Logs which coordinators come and go, and notices when this one can never lead or be led.</summary>
internal sealed class MembershipWatchActor : ReceiveActor, IWithTimers
{
    private const int SecondsToComeUp = 20;

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private int _secondsJoining;
    private bool _wasUp;

    public MembershipWatchActor(int place, NodeLog log, TaskCompletionSource<string> stranded)
    {
        // Coordinators that start in the same instant may each found a cluster. The later ones give theirs up first.
        var secondsAlone = Math.Max(SecondsToComeUp >> place, SecondsToComeUp / 4);

        bool IsOther(Member member) => member.UniqueAddress != _cluster.SelfUniqueAddress;

        Receive<ClusterEvent.MemberUp>(up => up.Member.UniqueAddress == _cluster.SelfUniqueAddress, _ =>
        {
            _wasUp = true;
            log.Joined();
        });
        Receive<ClusterEvent.UnreachableMember>(e => IsOther(e.Member) && e.Member.Status != MemberStatus.Exiting, e =>
        {
            log.MemberUnreachable(e.Member.Name(), e.Member.Role());

            // Only the first release's workers and clients are members. Left to Akka, their loss could down the
            // coordinators.
            if (!e.Member.IsCoordinator())
                _cluster.Down(e.Member.Address);
        });
        Receive<ClusterEvent.MemberRemoved>(e => IsOther(e.Member) && !_cluster.IsTerminated, e =>
            log.MemberRemoved(e.Member.Name(), e.Member.Role(), hasLeft: e.PreviousStatus == MemberStatus.Exiting));
        Receive<Terminated>(_ => stranded.TrySetResult("its store could not be opened"));
        Receive<Check>(_ =>
        {
            var members = _cluster.State.Members;
            if (members.IsEmpty)
                return;
            if (!members.Any(member => member.IsCoordinator() && member.Status is not (MemberStatus.Exiting or MemberStatus.Down)))
                stranded.TrySetResult("no coordinator is left in it");
            else if (!_wasUp && ++_secondsJoining > (members.Count == 1 ? secondsAlone : SecondsToComeUp))
                stranded.TrySetResult("a majority of the coordinators has not come together in it");
        });
        ReceiveAny(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.UnreachableMember));
        Timers.StartPeriodicTimer(nameof(Check), new Check(), TimeSpan.FromSeconds(1));

        // These two stop for good if the database fails just as they start.
        var persistence = Persistence.Instance.Apply(Context.System);
        Context.Watch(persistence.JournalFor(""));
        Context.Watch(persistence.SnapshotStoreFor(""));
    }

    private sealed record Check;
}

using Akka.Actor;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Star;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>
/// Claims the store, hands each message to its desk, and steps down. One in a cluster leads at a time.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers, IWithUnboundedStash
{
    private const int MostProgressLines = 10;

    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LogProgressEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LastCheckpointPatience = TimeSpan.FromSeconds(3);

    private readonly NodeContext _node;
    private readonly JobStore _store;
    private Desks? _desks;
    private int _recoveries;
    private Task _verifying = Task.CompletedTask;

    public CoordinatorActor(NodeContext node, JobStore store)
    {
        (_node, _store) = (node, store);
        Claiming();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public IStash Stash { get; set; } = null!;

    protected override void PreStart()
    {
        // A local run has no other nodes.
        if (Context.System.Settings.HasCluster)
            Context.ActorOf(Props.Create(() => new GateActor(_node)), GateActor.Name);
        Claim();
    }

    protected override void PostStop()
    {
        _node.Counters.Cluster = null;
        _desks?.Clients.Dispose();
    }

    private void Claim() => ClaimAsync().PipeTo(Self, failure: _ => new ClaimFailed());

    private async Task<Inheritance> ClaimAsync()
    {
        var found = await _store.ClaimAsync(NodeLife.NewOn(_node.Name));
        if (_node.Limits.CountsStrikes)
        {
            string[] unfinished = [.. found.Jobs.Where(job => !job.HasEnded).Select(job => job.Id)];
            await _store.RaiseStrikesAsync(unfinished, SuspectTurns.StrikesOfSuspect)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return found;
    }

    private void Claiming()
    {
        Receive<Inheritance>(Lead);
        Receive<ClaimFailed>(_ =>
        {
            Stash.UnstashAll();
            Timers.StartSingleTimer(nameof(ClaimAgain), new ClaimAgain(), Office.RetryAfter);
        });
        Receive<ClaimAgain>(_ => Claim());
        Receive<StepDown>(_ => Context.Stop(Self));
        Receive<Peer>(_ => Stash.Stash());
        Receive<IWireMessage>(message =>
        {
            var problem = message is SubmitJob ? ClusterProblem.NotAccepting : ClusterProblem.Unavailable;
            if (_store.Outage is null)
                Stash.Stash();
            else if (message is not IFromWorker)
                Sender.Tell(Replies.StoreDown(problem, _store.Problem));
        });
    }

    private void Lead(Inheritance found)
    {
        _node.Log.Elected(found.FormerOwner is { } former ? NodeLife.NodeOf(former) : null, found.Jobs.Count(job => !job.HasEnded));
        if (found is { FormerOwner: null, Jobs: [] } && _node.Folder is null)
            _node.Log.StoreIsNew();
        var desks = _desks = new Desks(new Office(Context, Timers, _node, _store));
        Become(() => Leading(desks));
        desks.Jobs.Restore(found);
        Stash.UnstashAll();
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickEvery);
        Timers.StartPeriodicTimer(nameof(Housekeep), new Housekeep(), _node.Timings.CheckpointEvery);
        Timers.StartPeriodicTimer(nameof(LogProgress), new LogProgress(), LogProgressEvery);
    }

    private void Leading(Desks desks)
    {
        Receive<Tick>(_ => desks.Tick());
        Receive<Housekeep>(_ => KeepHouse(desks));
        Receive<LogProgress>(_ =>
        {
            // The jobs take turns, so that a long queue does not flood the log.
            var started = desks.Office.Computing.Where(job => job.Status.State == JobState.Running).ToList();
            foreach (var job in (started.Count > 0 ? started : desks.Office.Computing)
                .OrderBy(job => job.ProgressLoggedAt).Take(MostProgressLines))
            {
                job.ProgressLoggedAt = desks.Office.Now;
                _node.Log.JobProgress(desks.Office.Report(job), job.BlocksPerSecond);
            }
        });
        Receive<StepDown>(_ => SaveAndStop(desks.Office));
        ReceiveAny(message => desks.Handle(message, Sender));
    }

    private void SaveAndStop(Office office)
    {
        Task[] writes =
        [
            _store.LowerStrikesAsync([.. office.Jobs.Keys], 0),
            .. office.Computing.Select(
                job => job.Actor.Ask<JobActor.Saved>(new JobActor.Save(job.Effort, Now: true), LastCheckpointPatience)),
        ];
        Task.WhenAll(writes).WaitAsync(LastCheckpointPatience).PipeTo(Self, success: () => PoisonPill.Instance, failure: _ => PoisonPill.Instance);
        Become(() => ReceiveAny(_ => { }));
    }

    private void KeepHouse(Desks desks)
    {
        var office = desks.Office;
        foreach (var job in office.Computing.Where(job => !office.Suspects.Suspects(job.Id)))
            job.Actor.Tell(new JobActor.Save(job.Effort, Now: false));

        // A suspect moves only in its turns, and one that stopped for want of the store would never ask for another.
        if (_recoveries != _store.Recoveries)
            office.Computing.ToList()
                .ForEach(job => desks.Turns.Instruct(job, new JobActor.Save(job.Effort, Now: false)));
        _recoveries = _store.Recoveries;
        if (_verifying.IsCompleted)
            _verifying = _store.VerifyAsync();
        desks.Deletions.DeleteExpired();
        _node.Counters.Cluster = Gauges(office);
    }

    private ClusterGauges Gauges(Office office)
    {
        var scheduler = office.Scheduler;
        var jobs = office.Jobs.Values.CountBy(job => job.Status.State).ToDictionary();
        var busy = scheduler.Workers.Sum(worker => Math.Min(worker.Threads, worker.Leases.Count));
        var backlog = office.Computing.Sum(job => job.Backlog);
        return new ClusterGauges(
            jobs, scheduler.Workers.Count, scheduler.Threads, busy, backlog, _store.Problem is null);
    }

    /// <summary>Tells the coordinator to checkpoint its jobs and stop.</summary>
    public sealed record StepDown;

    private sealed record ClaimFailed;

    private sealed record ClaimAgain;

    private sealed record Tick;

    private sealed record Housekeep;

    private sealed record LogProgress;
}

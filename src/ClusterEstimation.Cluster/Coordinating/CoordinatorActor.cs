using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Carries messages between clients, workers, jobs, the store and the scheduler. One in a cluster leads at a time.</summary>
/// <remarks>This part is its own life: claiming the store, routine duties, and stepping down.</remarks>
internal sealed partial class CoordinatorActor : ReceiveActor, IWithTimers, IWithUnboundedStash
{
    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LogProgressEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LastCheckpointPatience = TimeSpan.FromSeconds(3);

    private readonly NodeContext _node;
    private readonly JobStore _store;
    private readonly BlobFetcher _fetcher;
    private readonly Scheduler _scheduler;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private Task _verifying = Task.CompletedTask;

    public CoordinatorActor(NodeContext node, JobStore store)
    {
        (_node, _store, _fetcher) = (node, store, node.Fetcher(Context.System));
        _scheduler = new Scheduler(node.Scheduling, node.Timings);
        Claiming();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public IStash Stash { get; set; } = null!;

    protected override void PreStart() => Claim();

    protected override void PostStop()
    {
        _node.Counters.Cluster = null;
        foreach (var offer in _offers)
            offer.Dispose();
    }

    private void Claim() => ClaimAsync().PipeTo(Self, failure: _ => new ClaimFailed());

    private async Task<Inheritance> ClaimAsync()
    {
        var found = await _store.ClaimAsync(NodeLife.NewOn(_node.Name));
        if (_node.Limits.CountsStrikes)
        {
            await _store.RaiseStrikesAsync([.. found.Jobs.Where(job => !job.HasEnded).Select(job => job.Id)], StrikesOfSuspect)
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
            Timers.StartSingleTimer(nameof(ClaimAgain), new ClaimAgain(), RetryAfter);
        });
        Receive<ClaimAgain>(_ => Claim());
        Receive<StepDown>(_ => Context.Stop(Self));
        Receive<IWireMessage>(message =>
        {
            if (_store.Outage is null)
                Stash.Stash();
            else if (message is not (WorkRequest or UnitResult or UnitFailure or WorkerLeaving))
                Sender.Tell(StoreDown(message is SubmitJob ? ClusterProblem.NotAccepting : ClusterProblem.Unavailable));
        });
    }

    private void Lead(Inheritance found)
    {
        _node.Log.Elected(found.FormerOwner is { } former ? NodeLife.NodeOf(former) : null, found.Jobs.Count(job => !job.HasEnded));
        Become(Leading);
        Restore(found);
        Stash.UnstashAll();
        Timers.StartPeriodicTimer(nameof(SchedulerEvent.Tick), new SchedulerEvent.Tick(), TickEvery);
        Timers.StartPeriodicTimer(nameof(Housekeep), new Housekeep(), _node.Timings.CheckpointEvery);
        Timers.StartPeriodicTimer(nameof(LogProgress), new LogProgress(), LogProgressEvery);
    }

    private void Leading()
    {
        ReceiveFromWorkers();
        ReceiveFromClients();
        ReceiveFromJobs();
        ReceiveTurns();
        Receive<SchedulerEvent.Tick>(Schedule);
        Receive<Housekeep>(_ => KeepHouse());
        Receive<LogProgress>(_ =>
        {
            foreach (var job in Computing)
                _node.Log.JobProgress(Report(job), job.BlocksPerSecond);
        });
        Receive<StepDown>(_ => SaveAndStop());
    }

    private void SaveAndStop()
    {
        Task[] writes =
        [
            _store.LowerStrikesAsync([.. _jobs.Keys], 0),
            .. Computing.Select(job => job.Actor.Ask<JobActor.Saved>(new JobActor.Save(job.Effort, Now: true), LastCheckpointPatience)),
        ];
        Task.WhenAll(writes).WaitAsync(LastCheckpointPatience).PipeTo(Self, success: () => PoisonPill.Instance, failure: _ => PoisonPill.Instance);
        Become(() => ReceiveAny(_ => { }));
    }

    private void KeepHouse()
    {
        foreach (var job in Computing.Where(job => !_suspects.ContainsKey(job)))
            job.Actor.Tell(new JobActor.Save(job.Effort, Now: false));
        if (_verifying.IsCompleted)
            _verifying = _store.VerifyAsync();
        DeleteExpired();

        var busy = _scheduler.Workers.Sum(worker => Math.Min(worker.Threads, worker.Leases.Count));
        var jobs = _jobs.Values.CountBy(job => job.Status.State).ToDictionary();
        _node.Counters.Cluster = new ClusterGauges(jobs, _scheduler.Workers.Count, _scheduler.Threads, busy, _store.Problem is null);
    }

    private Refusal StoreDown(ClusterProblem problem) => new(problem, $"The store is down or full: {_store.Problem}.");

    /// <summary>Tells the coordinator to checkpoint its jobs and stop.</summary>
    public sealed record StepDown;

    private sealed record ClaimFailed;

    private sealed record ClaimAgain;

    private sealed record Housekeep;

    private sealed record LogProgress;
}

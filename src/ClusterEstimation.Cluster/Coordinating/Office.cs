using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>What the leading coordinator's desks share. Only its actor may touch any of it.</summary>
internal sealed class Office(IActorContext context, ITimerScheduler timers, NodeContext node, JobStore store)
{
    /// <summary>The pause before a write that failed is tried again.</summary>
    public static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public IActorContext Context => context;

    public IActorRef Self { get; } = context.Self;

    public ITimerScheduler Timers => timers;

    public NodeContext Node => node;

    public JobStore Store => store;

    public TimeSpan Now => _clock.Elapsed;

    public Dictionary<string, TrackedJob> Jobs { get; } = [];

    public Scheduler Scheduler { get; } = new(node.Scheduling, node.Timings);

    public SuspectTurns Suspects { get; } = new(node.Timings.CheckpointEvery);

    public ScriptRoster Scripts { get; } = new();

    public Retention Retention { get; } = new(node.Limits.Retention);

    public IEnumerable<TrackedJob> Computing => Jobs.Values.Where(job => job.Actor is not null);

    public bool IsComputing(string job) => Jobs.GetValueOrDefault(job)?.Actor is not null;

    public JobStatus Report(TrackedJob job) =>
        job.Report(Scheduler, store, Suspects.HeldBackBy(job.Id), job.Needs is null ? null : Scripts.WhyWaiting(job.Id));

    public IActorRef StartJobActor(string job) => context.ActorOf(JobActor.PropsFor(job, node, store));
}

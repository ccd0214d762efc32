using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Scheduling;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>What the coordinator knows of a job that it has accepted.</summary>
internal sealed class TrackedJob(JobStatus status, IActorRef actor)
{
    private RateMeter? _rate;

    /// <summary>The lasting part of its status; <see cref="Report"/> adds what is momentary.</summary>
    public JobStatus Status { get; set; } = status;

    public IActorRef Actor => actor;

    public JobActor.StageReady? Stage { get; private set; }

    public BlobShelf.Handle? Result { get; set; }

    /// <summary>Clients that want to hear as soon as it ends.</summary>
    public HashSet<IActorRef> Watchers { get; } = [];

    public double? BlocksPerSecond => _rate?.PerSecond;

    public void Open(JobActor.StageReady stage)
    {
        (Stage, _rate) = (stage, null);
        Status = Status with { Stage = stage.Name, StageNumber = stage.Number + 1 };
    }

    public void NoteAssigned(TimeSpan now)
    {
        _rate ??= new RateMeter(now);
        if (Status.State == JobState.Queued)
            Status = Status with { State = JobState.Running };
    }

    public void NoteFinished(SchedulerEvent.UnitFinished finished, TimeSpan now)
    {
        _rate?.Add(finished.Unit.Count, now);
        Status = Status with { Units = Status.Units + 1, ComputeSeconds = Status.ComputeSeconds + finished.Seconds };
    }

    public JobStatus Report(Scheduler scheduler)
    {
        if (Status.HasEnded)
            return Status;

        var workers = scheduler.Workers.Count;
        var (done, total) = (scheduler.StageOf(Status.Id)?.Finished ?? 0, Stage?.Blocks ?? 1);
        return Status with
        {
            Workers = workers,
            Progress = (double)done / total,
            SecondsLeft = workers > 0 ? (total - done) / BlocksPerSecond : null,
            Note = workers > 0 ? null : "No workers are connected; the job waits until one joins.",
        };
    }
}

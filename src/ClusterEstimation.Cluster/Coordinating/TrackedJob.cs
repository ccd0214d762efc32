using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>What the coordinator knows of a job that it has accepted.</summary>
internal sealed class TrackedJob(JobStatus status)
{
    private RateMeter? _rate;

    /// <summary>The lasting part of its status; <see cref="Report"/> adds what is momentary.</summary>
    public JobStatus Status { get; set; } = status;

    public string Id => Status.Id;

    /// <summary>Null once no more is to be computed, which is before its end is stored and announced.</summary>
    public IActorRef? Actor { get; set; }

    public int PackageBytes { get; set; }

    public Effort Effort { get; set; }

    public JobActor.StageReady? Stage { get; private set; }

    /// <summary>Clients that want to hear as soon as it ends.</summary>
    public HashSet<IActorRef> Watchers { get; } = [];

    /// <summary>How often it has had to start again, because a worker's numbers were wrong.</summary>
    public int RestartsAsked { get; private set; }

    public int RestartsDone { get; set; }

    /// <summary>Why its result must not stand, if a wrong worker was found only after it had ended.</summary>
    public string? WhyWithdrawn { get; set; }

    public double? BlocksPerSecond => _rate?.PerSecond;

    public void Open(JobActor.StageReady stage)
    {
        (Stage, _rate) = (stage, null);
        Status = Status with { Stage = stage.Name, StageNumber = stage.Number + 1 };
    }

    public void Restart(string why)
    {
        (Stage, _rate) = (null, null);
        RestartsAsked++;
        Status = Status with { Resumption = why };
    }

    public void NoteRetried(int units) => Effort = Effort with { Retries = Effort.Retries + units };

    public void NoteAssigned(TimeSpan now)
    {
        _rate ??= new RateMeter(now);
        if (Status.State == JobState.Queued)
            Status = Status with { State = JobState.Running };
    }

    public void NoteFinished(Instruction.NoteFinished finished, TimeSpan now)
    {
        _rate?.Add(finished.Unit.Count, now);
        Effort = Effort with { Units = Effort.Units + 1, ComputeSeconds = Effort.ComputeSeconds + finished.Seconds };
    }

    public JobStatus Report(Scheduler scheduler, string? storeProblem, string? heldBackBy)
    {
        if (Status.HasEnded)
            return Status;

        var workers = scheduler.Workers.Count;
        var left = Stage?.Blocks - scheduler.StageOf(Status.Id)?.Finished;
        return Status with
        {
            Workers = workers,
            Units = Effort.Units,
            Retries = Effort.Retries,
            ComputeSeconds = Effort.ComputeSeconds,
            Progress = 1 - ((double?)left / Stage?.Blocks) ?? Status.Progress,
            SecondsLeft = workers > 0 ? left / BlocksPerSecond : null,
            Note = (workers, Actor, storeProblem) switch
            {
                (0, not null, _) => "No workers are connected; the job waits until one joins.",
                (_, null, not null) => $"The job has stopped computing, and ends when the store is back: {storeProblem}.",
                (_, _, not null) => $"The job goes on, but cannot be saved until the store is back: {storeProblem}.",
                _ when heldBackBy is not null => $"The job waits while job {heldBackBy}, which may have been killing coordinators, is tried alone.",
                _ => null,
            },
        };
    }
}

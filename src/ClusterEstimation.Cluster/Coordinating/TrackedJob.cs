using Akka.Actor;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>What the coordinator knows of a job that it has accepted.</summary>
internal sealed class TrackedJob(JobStatus status)
{
    private RateMeter? _blocks;
    private RateMeter? _work;
    private double? _secondsOfWork;

    /// <summary>The lasting part of its status; <see cref="Report"/> adds what is momentary.</summary>
    public JobStatus Status { get; set; } = status;

    public string Id => Status.Id;

    /// <summary>Null once no more is to be computed, which is before its end is stored and announced.</summary>
    public IActorRef? Actor { get; set; }

    public int PackageBytes { get; set; }

    /// <summary>What a worker must have to get any of it; null if any worker will do.</summary>
    public ScriptNeeds[]? Needs { get; set; }

    public Effort Effort { get; set; }

    /// <summary>The stages that it has open.</summary>
    public Dictionary<int, JobNews.TrackOpened> Tracks { get; } = [];

    /// <summary>Clients that want to hear as soon as it ends.</summary>
    public HashSet<IActorRef> Watchers { get; } = [];

    /// <summary>How often it has had to start again, because a worker's numbers were wrong.</summary>
    public int RestartsAsked { get; private set; }

    public int RestartsDone { get; set; }

    /// <summary>Why its work must not stand, if a wrong worker was found only after it had ended.</summary>
    public string? WhyWithdrawn { get; set; }

    /// <summary>Whether the store may still hold numbers of its that are known to be wrong.</summary>
    public bool IsTainted => RestartsDone != RestartsAsked || WhyWithdrawn is not null || Status.IsWithdrawn;

    /// <summary>The jobs that it has taken work from under this leader.</summary>
    public IReadOnlyList<string> Sources { get; set; } = [];

    public int FailuresLogged { get; set; }

    public TimeSpan ProgressLoggedAt { get; set; }

    public double? BlocksPerSecond => _blocks?.PerSecond;

    /// <summary>
    /// The thread-seconds that it has left. It is never below one, so that a job always calls for a worker.
    /// </summary>
    public double Backlog => Math.Max(1, _secondsOfWork ?? 0);

    public void Note(JobNews.Outlook outlook)
    {
        _secondsOfWork = outlook.SecondsOfWork;
        var stage = outlook.Stage ?? (outlook.Designs > 1 ? ("designs", 1) : null);
        Status = Status with
        {
            Designs = outlook.Designs,
            DesignsDone = outlook.Finished,
            DesignsFailed = outlook.Failed,
            Progress = outlook.Progress,
            Stage = stage?.Name ?? Status.Stage,
            StageNumber = stage?.Number ?? Status.StageNumber,
        };
    }

    public void Restart(string why)
    {
        Tracks.Clear();
        Sources = [];
        RestartsAsked++;
        Effort = Effort with { LostSeconds = Math.Max(Effort.LostSeconds, Effort.ComputeSeconds) };
        Status = Status with { Resumption = why, DesignsDone = 0, DesignsFailed = 0, Progress = 0 };
    }

    public void NoteRetried(int units) => Effort = Effort with { Retries = Effort.Retries + units };

    public void NoteWasted(double seconds) => Effort = Effort with { LostSeconds = Effort.LostSeconds + seconds };

    public void NoteAssigned(TimeSpan now)
    {
        _blocks ??= new RateMeter(now);
        _work ??= new RateMeter(now);
        if (Status.State == JobState.Queued)
            Status = Status with { State = JobState.Running };
    }

    public void NoteFinished(long blocks, double seconds, TimeSpan now)
    {
        _blocks?.Add(blocks, now);
        _work?.Add(seconds, now);
        Effort = Effort with { Units = Effort.Units + 1, ComputeSeconds = Effort.ComputeSeconds + seconds };
    }

    public JobStatus Report(Scheduler scheduler, JobStore store, string? heldBackBy, string? whyNoWorkerFits)
    {
        if (Status.HasEnded)
            return store.DamageOf(Id) is { } damage ? Status with { Damage = damage } : Status;

        var workers = scheduler.Workers.Count;
        var isComputing = Actor is not null && Status.DesignsDone + Status.DesignsFailed < Math.Max(1, Status.Designs);
        return Status with
        {
            Workers = workers,
            Units = Effort.Units,
            Retries = Effort.Retries,
            ComputeSeconds = Effort.ComputeSeconds,
            LostSeconds = Effort.LostSeconds,
            SecondsLeft = workers > 0 && whyNoWorkerFits is null ? _secondsOfWork / _work?.PerSecond : null,
            Damage = store.DamageOf(Id),
            Note = (workers, isComputing, store.Problem) switch
            {
                (0, true, _) => "No workers are connected; the job waits until one joins.",
                (_, true, _) when whyNoWorkerFits is not null => whyNoWorkerFits,
                (_, false, { } problem) =>
                    $"The job has stopped computing, and ends when the store is back: {problem}.",
                (_, _, { } problem) => $"The job goes on, but cannot be saved until the store is back: {problem}.",
                _ when heldBackBy is not null => $"The job waits while job {heldBackBy}, which may have been killing coordinators, is tried alone.",
                _ => null,
            },
        };
    }
}

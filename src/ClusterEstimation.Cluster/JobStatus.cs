using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster;

/// <summary>Where a job is in its life.</summary>
public enum JobState
{
    /// <summary>Accepted; no worker has been given any of it yet.</summary>
    Queued,

    /// <summary>Workers have started on it.</summary>
    Running,

    /// <summary>Its result is ready.</summary>
    Succeeded,

    /// <summary>It ended without a result; <see cref="JobStatus.Error"/> says why.</summary>
    Failed,

    /// <summary>It was cancelled.</summary>
    Cancelled,
}

/// <summary>How a job is getting on.</summary>
public sealed record JobStatus
{
    /// <summary>The job's id.</summary>
    public required string Id { get; init; }

    /// <summary>What its file or its owner calls it; null for nothing.</summary>
    public string? Name { get; init; }

    /// <summary>The key that it was submitted with.</summary>
    public string? Key { get; init; }

    /// <summary>The method's name.</summary>
    public required string Method { get; init; }

    /// <summary>Where it is in its life.</summary>
    public JobState State { get; init; }

    /// <summary>Each step up doubles its share of the cluster.</summary>
    public int Priority { get; init; }

    /// <summary>When it was accepted.</summary>
    public DateTimeOffset SubmittedAt { get; init; }

    /// <summary>When it succeeded, failed or was cancelled.</summary>
    public DateTimeOffset? EndedAt { get; init; }

    /// <summary>How many designs it has; 0 for a job that ended under the first release.</summary>
    public int Designs { get; init; }

    /// <summary>The designs that have a result.</summary>
    public int DesignsDone { get; init; }

    /// <summary>The designs that have failed.</summary>
    public int DesignsFailed { get; init; }

    /// <summary>
    /// The name of the current stage: in a campaign, that of its first long design, or else <c>designs</c>.
    /// </summary>
    public string? Stage { get; init; }

    /// <summary>The number of the current stage, from 1.</summary>
    public int StageNumber { get; init; }

    /// <summary>The share of the job's computing time that is behind it, from 0 to 1.</summary>
    public double Progress { get; init; }

    /// <summary>The time that the job has left at its recent rate; null while that is unknown.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>The workers in the cluster: now, or when the job ended.</summary>
    public int Workers { get; init; }

    /// <summary>Units finished.</summary>
    public long Units { get; init; }

    /// <summary>Units that were given to another worker after the first was lost or slow.</summary>
    public long Retries { get; init; }

    /// <summary>The time that the finished units took, summed over threads.</summary>
    public double ComputeSeconds { get; init; }

    /// <summary>
    /// The time that workers spent on units whose results were lost or not needed, summed over threads.
    /// </summary>
    public double LostSeconds { get; init; }

    /// <summary>The numerics fingerprint of the nodes that compute it.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>Why it is not advancing, if it is not.</summary>
    public string? Note { get; init; }

    /// <summary>Where it last resumed from, if a coordinator has had to take it up again.</summary>
    public string? Resumption { get; init; }

    /// <summary>What it took over from earlier jobs, if anything.</summary>
    public string? Reuse { get; init; }

    /// <summary>The last of its stored values that this coordinator found damaged, if any.</summary>
    public string? Damage { get; init; }

    /// <summary>
    /// Whether its work was discarded, because a worker that had a part in it computed wrong numbers.
    /// </summary>
    public bool IsWithdrawn { get; init; }

    /// <summary>Why it failed.</summary>
    public string? Error { get; init; }

    internal string StateName => ChoiceType.Word(State);

    internal bool HasEnded => State is not (JobState.Queued or JobState.Running);

    internal void EnsureSucceeded()
    {
        if (State != JobState.Succeeded)
            throw new JobFailedException(State == JobState.Failed ? $"The job failed. {Error}" : "The job was cancelled.");
    }
}

using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>How much a coordinator takes on, and how it keeps it.</summary>
internal sealed record JobLimits
{
    public const int MaxPriority = 10;
    public const int MaxPackageBytes = JobPackage.MaxBytes;

    public int MaxUnfinishedJobs { get; init; } = 1000;

    /// <summary>For the packages of all unfinished jobs together, which the coordinator holds in memory.</summary>
    public long MaxUnfinishedBytes { get; init; } = 1L << 30;

    /// <summary>Whether to find and fail a job that keeps killing the coordinator.</summary>
    public bool CountsStrikes { get; init; } = true;

    /// <summary>How long an ended job is kept; null for ever.</summary>
    public TimeSpan? Retention { get; init; }
}

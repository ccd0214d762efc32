namespace ClusterEstimation.Cluster.Clients;

/// <summary>A packed job on its way to a cluster.</summary>
/// <param name="Package">The job with its data.</param>
/// <param name="Key">The same package with the same key is one job.</param>
/// <param name="Priority">Each step up doubles the job's share of the cluster.</param>
internal sealed record Submission(byte[] Package, string Key, int Priority = 0)
{
    public const int LongestKey = 200;

    public string? Name { get; init; }

    /// <summary>
    /// The ids of earlier jobs whose work it is to use; null for those of the same package that stopped early.
    /// </summary>
    public string[]? Extends { get; init; }
}

internal enum JobOutput
{
    /// <summary><c>result.json</c>.</summary>
    Result,

    /// <summary>A study's <c>replications.bin</c>.</summary>
    Replications,
}

/// <summary>
/// One of a job's files: from a job that succeeded or, if it may be partial, from the designs finished so far.
/// </summary>
internal sealed record Download(string Job, JobOutput Output, bool MayBePartial = false);

/// <summary>A cluster as a client sees it, whether in this process or over HTTP. Every call may throw <see cref="ClusterException"/>.</summary>
internal interface IJobService
{
    Task<JobStatus> SubmitAsync(Submission job, CancellationToken cancellation);

    /// <summary>Answers when the job ends, or after <paramref name="wait"/> if that is sooner.</summary>
    Task<JobStatus> StatusAsync(string job, TimeSpan wait, CancellationToken cancellation);

    /// <param name="what">The file.</param>
    /// <param name="open">Gives an empty stream to write it to, again for each try. The caller disposes it.</param>
    /// <param name="cancellation">Stops the download.</param>
    Task DownloadAsync(Download what, Func<Stream> open, CancellationToken cancellation);

    /// <summary>Stops a job, and gives its status. One that has ended stays as it is.</summary>
    Task<JobStatus> CancelAsync(string job, CancellationToken cancellation);

    /// <summary>Forgets a job that has ended, with its result.</summary>
    Task DeleteAsync(string job, CancellationToken cancellation);

    Task<JobStatus[]> JobsAsync(CancellationToken cancellation);

    Task<NodeStatus[]> NodesAsync(CancellationToken cancellation);
}

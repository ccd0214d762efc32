namespace ClusterEstimation.Cluster.Clients;

/// <summary>A cluster as a client sees it, whether in this process or over HTTP. Every call may throw <see cref="ClusterException"/>.</summary>
internal interface IJobService
{
    /// <summary>Submitting the same package with the same key again gives the same job.</summary>
    Task<JobStatus> SubmitAsync(byte[] package, string key, int priority, CancellationToken cancellation);

    /// <summary>Answers when the job ends, or after <paramref name="wait"/> if that is sooner.</summary>
    Task<JobStatus> StatusAsync(string job, TimeSpan wait, CancellationToken cancellation);

    /// <summary>The bytes of <c>result.json</c>.</summary>
    Task<byte[]> ResultAsync(string job, CancellationToken cancellation);

    /// <summary>The encoded replications of a study that succeeded.</summary>
    Task<byte[]> ReplicationsAsync(string job, CancellationToken cancellation);

    /// <summary>Stops a job, and gives its status. One that has ended stays as it is.</summary>
    Task<JobStatus> CancelAsync(string job, CancellationToken cancellation);

    /// <summary>Forgets a job that has ended, with its result.</summary>
    Task DeleteAsync(string job, CancellationToken cancellation);

    Task<JobStatus[]> JobsAsync(CancellationToken cancellation);

    Task<NodeStatus[]> NodesAsync(CancellationToken cancellation);
}

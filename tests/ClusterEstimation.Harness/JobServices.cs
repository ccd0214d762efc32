using System.Buffers;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;

namespace ClusterEstimation.Harness;

/// <summary>Short forms of a cluster's calls, for jobs and files that are small.</summary>
internal static class JobServices
{
    public static Task<JobStatus> SubmitAsync(
        this IJobService jobs, byte[] package, string key, int priority, CancellationToken cancellation) =>
        jobs.SubmitAsync(new Submission(package, key, priority), cancellation);

    public static Task<byte[]> ResultAsync(this IJobService jobs, string id, CancellationToken cancellation) =>
        jobs.BytesAsync(new Download(id, JobOutput.Result), cancellation);

    public static Task<byte[]> PartialAsync(this IJobService jobs, string id) =>
        jobs.BytesAsync(new Download(id, JobOutput.Result, MayBePartial: true), default);

    public static Task<byte[]> ReplicationsAsync(this IJobService jobs, string id, CancellationToken cancellation) =>
        jobs.BytesAsync(new Download(id, JobOutput.Replications), cancellation);

    private static async Task<byte[]> BytesAsync(this IJobService jobs, Download what,
        CancellationToken cancellation) =>
        (await JobFiles.ReadAsync(jobs, what, cancellation)).ToArray();
}

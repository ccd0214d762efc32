using System.Diagnostics;

namespace ClusterEstimation.Cluster.Clients;

/// <summary>Repeats calls through a restart or failover. An address that has never answered is more likely wrong, and fails at once.</summary>
/// <param name="inner">The cluster.</param>
/// <param name="patience">How long one outage may last.</param>
/// <param name="noteOutage">Told the cause, once for each outage.</param>
internal sealed class PatientJobService(IJobService inner, TimeSpan patience, Action<string> noteOutage) : IJobService
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    /// <summary>Whether a request has got through, or may have.</summary>
    public bool HasReached { get; private set; }

    public Task<JobStatus> SubmitAsync(Submission job, CancellationToken cancellation) =>
        RepeatAsync(() => inner.SubmitAsync(job, cancellation), cancellation);

    public Task<JobStatus> StatusAsync(string job, TimeSpan wait, CancellationToken cancellation) =>
        RepeatAsync(() => inner.StatusAsync(job, wait, cancellation), cancellation);

    public Task DownloadAsync(Download what, Func<Stream> open, CancellationToken cancellation) => RepeatAsync(
        async () =>
        {
            await inner.DownloadAsync(what, open, cancellation);
            return true;
        },
        cancellation);

    public Task<JobStatus> CancelAsync(string job, CancellationToken cancellation) => RepeatAsync(() => inner.CancelAsync(job, cancellation), cancellation);

    // A repeat of a deletion that worked would report that there is no such job.
    public Task DeleteAsync(string job, CancellationToken cancellation) => inner.DeleteAsync(job, cancellation);

    public Task<JobStatus[]> JobsAsync(CancellationToken cancellation) => RepeatAsync(() => inner.JobsAsync(cancellation), cancellation);

    public Task<NodeStatus[]> NodesAsync(CancellationToken cancellation) => RepeatAsync(() => inner.NodesAsync(cancellation), cancellation);

    private async Task<T> RepeatAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        Stopwatch? outage = null;
        while (true)
        {
            try
            {
                var answer = await call();
                HasReached = true;
                return answer;
            }
            catch (ClusterException error) when (error.Problem == ClusterProblem.Unavailable || (error.Problem == ClusterProblem.Unreachable && HasReached))
            {
                HasReached = true;
                if ((outage?.Elapsed ?? TimeSpan.Zero) >= patience)
                    throw;
                if (outage is null)
                    noteOutage(error.Message);
                outage ??= Stopwatch.StartNew();
                await Task.Delay(Pause, cancellation);
            }
        }
    }
}

using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;

namespace ClusterEstimation.Commands.Output;

internal static class JobWatcher
{
    /// <summary>Shows a job's progress until it ends, and gives its last status.</summary>
    /// <param name="cluster">Has the job.</param>
    /// <param name="status">Its latest status.</param>
    /// <param name="cancellation">Stops the watching, not the job.</param>
    /// <param name="check">Called at each look, and may throw.</param>
    public static async Task<JobStatus> FollowAsync(
        IJobService cluster, JobStatus status, CancellationToken cancellation, Action? check = null)
    {
        using var progress = ProgressDisplay.OnStandardError();
        for (var told = new HashSet<string>(); ; status = await cluster.StatusAsync(
            status.Id, progress.RefreshEvery, cancellation))
        {
            foreach (var news in new[] { status.Reuse, status.Resumption }.OfType<string>().Where(told.Add))
                Terminal.Note(news);
            if (status.HasEnded)
                return status;
            check?.Invoke();
            progress.Show(status);
        }
    }
}

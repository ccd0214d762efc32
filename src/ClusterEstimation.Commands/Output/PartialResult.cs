using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Jobs;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Output;

/// <summary>The finished designs of a campaign that has not succeeded, in a folder within its output folder.</summary>
internal static class PartialResult
{
    private const string FolderName = "partial";

    /// <param name="cluster">Has the job.</param>
    /// <param name="status">That of a job which has ended.</param>
    /// <param name="folder">Its output folder.</param>
    /// <param name="advice">How to compute the rest.</param>
    /// <exception cref="JobFailedException">The job did not succeed.</exception>
    public static async Task KeepUnlessSucceededAsync(
        IJobService cluster, JobStatus status, OutputFolder folder, string advice)
    {
        if (status.State != JobState.Succeeded && await TryWriteAsync(cluster, status, folder) is { } where)
            Terminal.Note($"{where} {advice}");
        status.EnsureSucceeded();
    }

    /// <returns>A sentence that says where it is; null if there is none.</returns>
    public static async Task<string?> TryWriteAsync(IJobService cluster, JobStatus status, OutputFolder folder)
    {
        try
        {
            Remove(folder);
            if (status.Designs <= 1)
                return null;
            using var partial = OutputFolder.Open(Path.Combine(folder.Location, FolderName));
            await Delivery.FetchPartialAsync(cluster, status, partial, withReplications: false, CancellationToken.None);
            return $"The designs that have finished are in {Path.Combine(partial.Location, ReportFiles.Report)}, " +
                "with result.json beside it.";
        }
        catch (Exception error) when (error is InputException or ClusterException)
        {
            // The reason why the job stopped matters more.
            Terminal.Note($"The designs that have finished could not be written. {error.Message}");
            return null;
        }
    }

    /// <summary>Leaves any file that is not ours.</summary>
    public static void Remove(OutputFolder folder) => OutputFolder.Clear(Path.Combine(folder.Location, FolderName));
}

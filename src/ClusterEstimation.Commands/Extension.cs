using ClusterEstimation.Cluster;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Commands;

/// <summary>A job that is packed for a cluster, with whatever replications it can use from its output folder.</summary>
/// <param name="Job">The job.</param>
/// <param name="Package">What to submit.</param>
/// <param name="Source">That folder.</param>
internal sealed record Extension(Job Job, byte[] Package, string Source = "")
{
    public static Extension OfFolder(Job job, OutputFolder? folder)
    {
        var plain = new Extension(job, JobPackage.Pack(job));
        if (folder is null || ReplicationsIn(folder, job) is not { } archive)
            return plain;

        // They travel in base64, and a little must be left for their labels.
        var bytes = UsableOf(archive, job)
            .Sum(usable => 1024L + usable.Kept.Encoded.Length + (usable.Rest?.Tally.Length ?? 0));
        if (plain.Package.Length + (bytes * 1.34) <= JobPackage.MaxBytes)
        {
            var extended = job.Extending(archive);
            return new(extended, JobPackage.Pack(extended), folder.Location);
        }

        Terminal.Note(
            $"With the replications from {folder.Location} the job would be over {JobPackage.MaxBytes >> 20} MiB, so " +
            "all are computed afresh. " +
            "If the cluster still has the earlier job, name it with --extend.");
        return plain;
    }

    /// <summary>
    /// Those of the study in the output folder; null if there are none. The very same job is run afresh.
    /// </summary>
    public static ReplicationArchive? ReplicationsIn(OutputFolder folder, Job job)
    {
        try
        {
            if (!job.IsStudy || OutputFolder.ReadReplications(folder.Location) is not { } archive
                || archive.JobDigest == job.Digest)
                return null;
            if (archive.Count - UsableOf(archive, job).Sum(usable => usable.Count) is > 0 and var others)
            {
                Terminal.Note($"{folder.Location} holds {others:N0} replications that this job does not use, and its result will replace them. " +
                    "To keep them, stop now and choose another folder with --out.");
            }

            return archive;
        }
        catch (InvalidDataException error)
        {
            Terminal.Note($"{folder.Location}: {error.Message} All are computed afresh.");
            return null;
        }
    }

    /// <summary>Says what the nodes that accepted the job will make of the replications.</summary>
    public void Announce(JobStatus status)
    {
        if (Job.Earlier is { } used)
        {
            Terminal.Note(Fingerprints.Agree(Job.Method, status.Fingerprint ?? "", used.Fingerprint)
                ? $"Using {used.Count:N0} replications from {Source}; only the others are computed."
                : $"The replications in {Source} are from a build that computes other numbers, so all are computed afresh.");
        }
    }

    /// <summary>The most that the job can use of each design.</summary>
    private static IEnumerable<Replications> UsableOf(ReplicationArchive archive, Job job)
    {
        var matcher = new DesignMatcher(job);
        return archive.Designs.Select(
            design => matcher.ServedBy(design.Kept).Select(served => served.Usable).MaxBy(usable => usable.Count))
            .OfType<Replications>();
    }
}

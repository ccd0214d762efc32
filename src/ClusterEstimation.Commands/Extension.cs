using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Commands;

/// <summary>A packed job, with whatever replications of an earlier one it can use.</summary>
/// <param name="Method">The job's method.</param>
/// <param name="Package">What to submit.</param>
/// <param name="Used">The replications in it; null for none.</param>
/// <param name="Source">Where they are from, for the user.</param>
internal sealed record Extension(Method Method, byte[] Package, ReplicationArchive? Used = null, string Source = "")
{
    /// <summary>Uses the study in the output folder. The very same job is run afresh.</summary>
    public static Extension OfFolder(Job job, OutputFolder? folder)
    {
        try
        {
            if (!job.IsStudy || folder is null || OutputFolder.ReadReplications(folder.Location) is not { } archive || archive.JobDigest == job.Digest)
                return new(job.Method, JobPackage.Pack(job));
            var extended = job.Extending(archive);
            if (archive.Count - (extended.Earlier?.Count ?? 0) is > 0 and var others)
            {
                Terminal.Note($"{folder.Location} holds {others:N0} replications that this job does not use, and its result will replace them. " +
                    "To keep them, stop now and choose another folder with --out.");
            }

            return Of(extended, job, folder.Location);
        }
        catch (InvalidDataException error)
        {
            Terminal.Note($"{folder!.Location}: {error.Message} All are computed afresh.");
            return new(job.Method, JobPackage.Pack(job));
        }
    }

    public static async Task<Extension> OfJobAsync(Job job, IJobService cluster, string id, CancellationToken cancellation)
    {
        if (!job.IsStudy)
            throw new InputException($"--extend: only a Monte Carlo study can be extended, and {job.Method.Name} is not one.");
        var extended = job.Extending(ReplicationArchive.Decode(await cluster.ReplicationsAsync(id, cancellation)));
        return extended.Earlier is null
            ? throw new InputException(
                $"--extend: the job {id} has no design in common with this one. The method, the seed and all settings but replications, " +
                "stop, quantiles, hypothesis and keep must be the same.")
            : Of(extended, job, $"job {id}");
    }

    /// <summary>Says what the nodes that accepted the job will make of the replications.</summary>
    public void Announce(JobStatus status)
    {
        if (Used is not null)
        {
            Terminal.Note(Fingerprints.Agree(Method, status.Fingerprint ?? "", Used.Fingerprint)
                ? $"Using {Used.Count:N0} replications from {Source}; only the others are computed."
                : $"The replications in {Source} are from a build that computes other numbers, so all are computed afresh.");
        }
    }

    private static Extension Of(Job extended, Job plain, string source)
    {
        var package = JobPackage.Pack(extended);
        if (package.Length <= JobLimits.MaxPackageBytes || extended.Earlier is null)
            return new(plain.Method, package, extended.Earlier, source);
        Terminal.Note($"With the replications from {source} the job would be over {JobLimits.MaxPackageBytes >> 20} MiB, so all are computed afresh.");
        return new(plain.Method, JobPackage.Pack(plain));
    }
}

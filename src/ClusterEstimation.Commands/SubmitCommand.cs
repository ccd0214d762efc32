using System.CommandLine;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using static ClusterEstimation.Commands.Options.SharedOptions;

namespace ClusterEstimation.Commands;

internal static class SubmitCommand
{
    private static readonly Option<bool> Wait = new("--wait") { Description = "Wait for the result, and write it as 'run' does." };

    private static readonly Option<string> Key = new("--key")
    {
        Description = "Names this submission: the same job with the same key is never run twice.",
        HelpName = "TEXT",
    };

    private static readonly Option<string> Extend = new("--extend")
    {
        Description =
            "An earlier job on the cluster, finished or not. " +
            "Its designs and replications are used, and not computed again.",
        HelpName = "JOB",
    };

    private static readonly EnvironmentOption<int?> Priority = EnvironmentOption.Integer(
        "--priority", "N", "Each step above 0 doubles the job's share of the cluster, and each below halves it.", -JobLimits.MaxPriority,
            JobLimits.MaxPriority);

    public static Command Create(MethodCatalogue catalogue) =>
        new Command("submit", "Send a job and its data to a cluster.") { JobPath, Set, Priority.Option, Key, Extend, Wait, Out, NoReport }.Connected(
            async (parsed, cluster, cancellation) =>
            {
                var ofResult = parsed.GetValue(Out) is not null ? Out.Name
                    : parsed.GetValue(NoReport) ? NoReport.Name
                    : null;
                if (ofResult is not null && !parsed.GetValue(Wait))
                    throw new InputException($"{ofResult} needs --wait. To fetch the result later, use 'clest result'.");
                var file = Completed(LoadJob(parsed, catalogue), cancellation);
                using var folder = parsed.GetValue(Wait) ? OpenOutput(parsed, file.Path) : null;
                var earlier = parsed.GetValue(Extend) is { } named
                    ? await JobFinder.FindAsync(cluster, named, cancellation)
                    : null;
                var extension = Extension.OfFolder(file.Job.Named(file.Name), earlier is null ? folder : null);
                var status = await SubmitWithKeyAsync(parsed, cluster, extension, earlier, cancellation);
                if (status.HasEnded && parsed.GetValue(Key) is not null)
                    Terminal.Note($"This job was submitted with this key before, and its state is {status.StateName}. To run it again, give another key.");
                if (folder is null)
                {
                    if (earlier is { DesignsDone: > 0 } or { State: JobState.Succeeded })
                        status = await AwaitReuseAsync(cluster, status, cancellation);
                    foreach (var note in new[] { status.Reuse, status.Note }.OfType<string>())
                        Terminal.Note(note);
                    Terminal.PrintLine(parsed.GetValue(Json) ? $"{{\"id\": \"{status.Id}\"}}" : status.Id);
                    return;
                }

                (await AwaitAsync(parsed, cluster, status, file, folder, cancellation)).Show(parsed.GetValue(Json));
            },
            waits: parsed => parsed.GetValue(Wait));

    public static async Task<JobStatus> SubmitAsync(
        IJobService cluster, Extension job, CancellationToken cancellation, string? key = null, int priority = 0,
            JobStatus? earlier = null)
    {
        var submission = new Submission(job.Package, key ?? NewKey(), priority)
        {
            Name = job.Job.Name,
            Extends = earlier is null ? null : [earlier.Id],
        };
        var status = await cluster.SubmitAsync(submission, cancellation);
        job.Announce(status);
        return status;
    }

    /// <summary>Follows a submitted job to its end, and writes its result.</summary>
    public static async Task<Delivery> AwaitAsync(
        ParseResult parsed, IJobService cluster, JobStatus status, JobFile file, OutputFolder folder, CancellationToken cancellation)
    {
        Terminal.Note($"Submitted as job {status.Id}. It goes on if this command is stopped.");
        status = await JobWatcher.FollowAsync(cluster, status, cancellation);
        await PartialResult.KeepUnlessSucceededAsync(
            cluster, status, folder, $"To compute only the others, submit with --extend {status.Id}.");
        return await Delivery.FetchAsync(cluster, status, folder, new RunRecord(file, Cluster: ClusterConnection.FirstDoor(parsed)), cancellation);
    }

    private static JobFile Completed(JobFile file, CancellationToken cancellation)
    {
        using var scripts = new ScriptJobs(file);
        return scripts.Complete(isThorough: false, cancellation);
    }

    private static string NewKey() => Guid.NewGuid().ToString("N");

    /// <summary>
    /// The earlier work is copied after the job is accepted. If there is much of it, 'status' tells of it later.
    /// </summary>
    private static async Task<JobStatus> AwaitReuseAsync(
        PatientJobService cluster, JobStatus status, CancellationToken cancellation)
    {
        for (var looks = 0; looks < 30 && status is { Reuse: null, HasEnded: false }; looks++)
            status = await cluster.StatusAsync(status.Id, TimeSpan.FromSeconds(0.1), cancellation);
        return status;
    }

    private static async Task<JobStatus> SubmitWithKeyAsync(
        ParseResult parsed, PatientJobService cluster, Extension job, JobStatus? earlier,
            CancellationToken cancellation)
    {
        var key = parsed.GetValue(Key) ?? NewKey();
        if (key.Length is 0 or > Submission.LongestKey)
            throw new InputException($"--key: expected from 1 to {Submission.LongestKey} characters.");
        try
        {
            return await SubmitAsync(cluster, job, cancellation, key, Priority.Optional(parsed) ?? 0, earlier);
        }
        catch (ClusterException error) when (cluster.HasReached && error.Problem is ClusterProblem.Unavailable or ClusterProblem.Unreachable)
        {
            throw new ClusterException(error.Problem, $"{error.Message} The job may have been accepted; submit again with --key {key} to be sure of just one.");
        }
    }
}

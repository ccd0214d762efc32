using System.CommandLine;
using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Commands.Local;

/// <summary>
/// Runs jobs in this process. A job's state stays in its output folder until its result is there, so a second run
/// resumes it.
/// </summary>
internal sealed class LocalRunner
{
    private const string NodeName = "local";

    // A cluster waits for its store to be mended. Nobody is watching a laptop's disk.
    private static readonly TimeSpan DiskPatience = TimeSpan.FromSeconds(3);

    private readonly int _threads;
    private readonly NodeLog _log;
    private readonly Func<NodeContext> _createNode;
    private Task<ActorSystem>? _starting;

    public LocalRunner(ParseResult parsed, MethodCatalogue catalogue, ClusterTimings timings)
    {
        _threads = SharedOptions.ThreadCount(parsed);
        _log = Logging.Start(parsed, NodeName, isServer: false);

        // A job that kills a local run harms no other, and failing it would discard a checkpoint that a larger machine
        // could resume.
        _createNode = () =>
            new NodeContext(NodeName, catalogue, _log) { Timings = timings, Limits = new() { CountsStrikes = false } };

        // Much of a short job's time is compiling Akka and the readers, so the two start side by side.
        _starting = Task.Run(LocalCluster.CreateSystem);
        Rehearsal.Begin(after: _starting, withReport: !parsed.GetValue(SharedOptions.NoReport));
    }

    public async Task<Delivery> RunAsync(JobFile file, OutputFolder folder, CancellationToken cancellation, ScriptHost? scripts = null)
    {
        var package = JobPackage.Pack(file.Job);
        string? damaged = null;
        while (true)
        {
            var finished = await FinishedWork.FindAsync(folder, file.Job, _log);
            var earlier = new EarlierFolder(folder.Location, finished is null ? null : finished.ReadAsync);
            var node = _createNode() with { Folder = earlier, Scripts = scripts };
            var start =
                await folder.GuardedAsync(() => new LocalState(folder, node).PrepareAsync(file.Job, package, damaged));
            var submission = new Submission(package, start.Key)
            {
                Name = file.Name,
                Extends = finished is null ? start.Earlier : [.. start.Earlier, EarlierFolder.Source],
            };
            var id = start.Resumed ?? ClientActor.IdOf(BlobShelf.Name(package), start.Key);
            try
            {
                var delivery = await RunOnceAsync(file, folder, node, start.Resumed, submission, cancellation);
                FinishedWork.Keep(folder, id, isCampaign: file.Job.Varied.Count > 0);
                folder.DiscardState();
                return delivery;
            }
            catch (ClusterException error) when (error.Problem == ClusterProblem.Damaged && damaged is null)
            {
                Terminal.Note("Some of the saved work is damaged, and is computed again.");
                damaged = id;
            }
            catch (ClusterException error) when (error.Problem == ClusterProblem.NotAccepting)
            {
                throw new InputException($"Cannot save the job in {folder.Location}. {error.Message}");
            }
        }
    }

    private async Task<Delivery> RunOnceAsync(
        JobFile file, OutputFolder folder, NodeContext node, string? resumed, Submission submission,
            CancellationToken cancellation)
    {
        var system = _starting is null ? LocalCluster.CreateSystem() : await _starting;
        _starting = null;
        await using var cluster = new LocalCluster(system, node, new FolderStorage(folder.StatePath), _threads);

        // A process that is suspended wakes to find its request timed out.
        var jobs = new PatientJobService(cluster.Jobs, TimeSpan.FromMinutes(1), _ => { });
        JobStatus? status = null;
        try
        {
            status = await (resumed is null
                ? jobs.SubmitAsync(submission, cancellation)
                : jobs.StatusAsync(resumed, TimeSpan.Zero, cancellation));
            status = await JobWatcher.FollowAsync(jobs, status, cancellation, StopIfDiskStaysFull(cluster));
            await PartialResult.KeepUnlessSucceededAsync(
                jobs, status, folder, "The same command again computes only the others.");
            return await Delivery.FetchAsync(
                jobs, status, folder, new RunRecord(file, Threads: _threads), cancellation);
        }
        catch (OperationCanceledException)
        {
            if (status is { HasEnded: false } && await PartialResult.TryWriteAsync(jobs, status, folder) is { } where)
                Terminal.Note(where);
            Terminal.Note("The same command again will resume from here.");
            throw;
        }
    }

    private static Action StopIfDiskStaysFull(LocalCluster cluster)
    {
        Stopwatch? outage = null;
        return () =>
        {
            var problem = cluster.StoreProblem;
            outage = problem is null ? null : outage ?? Stopwatch.StartNew();
            if (outage?.Elapsed > DiskPatience)
                throw new ClusterException(
                    ClusterProblem.NotAccepting, $"{problem}. Once that is mended, the same command resumes.");
        };
    }
}

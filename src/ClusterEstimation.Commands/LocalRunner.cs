using System.CommandLine;
using Akka.Actor;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Commands;

/// <summary>Runs jobs in this process. A job's state stays in its output folder until its result is there, so a second run resumes it.</summary>
internal sealed class LocalRunner
{
    // With one key for all local runs, a job's id depends on its package alone.
    private const string Key = "local";

    private readonly int _threads;
    private readonly Func<NodeContext> _createNode;
    private Task<ActorSystem>? _starting;

    public LocalRunner(ParseResult parsed, MethodCatalogue catalogue, ClusterTimings timings)
    {
        _threads = SharedOptions.ThreadCount(parsed);
        var log = Logging.Start(parsed, Key, isServer: false);

        // A job that kills a local run harms no other, and failing it would discard a checkpoint that a larger machine could resume.
        _createNode = () => new NodeContext(Key, catalogue, log) { Timings = timings, Limits = new() { CountsStrikes = false } };

        // Much of a short job's time is compiling Akka and the readers, so the two start side by side.
        _starting = Task.Run(LocalCluster.CreateSystem);
    }

    public async Task<Delivery> RunAsync(JobFile file, Extension job, OutputFolder folder, CancellationToken cancellation)
    {
        var node = _createNode();
        var id = ClientActor.IdOf(BlobShelf.Name(job.Package), Key);
        await DiscardUnusableStateAsync(folder, id, job.Method, node.Fingerprint);
        var system = _starting is null ? LocalCluster.CreateSystem() : await _starting;
        _starting = null;

        Delivery delivery;
        try
        {
            await using var cluster = new LocalCluster(system, node, new FolderStorage(folder.StatePath), _threads);

            // A process that is suspended wakes to find its request timed out.
            var jobs = new PatientJobService(cluster.Jobs, TimeSpan.FromMinutes(1), _ => { });
            var status = await jobs.SubmitAsync(job.Package, Key, priority: 0, cancellation);
            job.Announce(status);
            status = await JobWatcher.FollowAsync(jobs, status, cancellation);
            delivery = await Delivery.FetchAsync(jobs, status, folder, new RunRecord(file, Threads: _threads), cancellation);
        }
        catch (OperationCanceledException)
        {
            Terminal.Note("The same command again will resume from here.");
            throw;
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.NotAccepting)
        {
            throw new InputException($"Cannot save the job in {folder.Location}. {error.Message}");
        }

        folder.DiscardState();
        return delivery;
    }

    private static async Task DiscardUnusableStateAsync(OutputFolder folder, string id, Method method, string fingerprint)
    {
        JobStatus? earlier;
        try
        {
            var storage = new FolderStorage(folder.StatePath);
            await storage.ClaimAsync(Key);
            earlier = storage.Ledger.Jobs.Values.FirstOrDefault();
        }
        catch (InvalidDataException error)
        {
            StartAgain(folder, $"The state saved in this folder cannot be used ({error.Message.TrimEnd('.')})");
            return;
        }

        if (earlier is null or { State: JobState.Failed or JobState.Cancelled })
            folder.DiscardState();
        else if (earlier.Id != id)
            StartAgain(folder, "The job or its data changed since the unfinished run in this folder");
        else if (earlier.State == JobState.Succeeded && !Fingerprints.NodesAgree(method, earlier.Fingerprint ?? "", fingerprint))
            StartAgain(folder, "The saved result is from a build that computes other numbers");
    }

    private static void StartAgain(OutputFolder folder, string why)
    {
        Terminal.Note($"{why}, so this run starts from the beginning.");
        folder.DiscardState();
    }
}

using System.CommandLine;
using ClusterEstimation.Cli.Output;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using static ClusterEstimation.Cli.Commands.SharedOptions;

namespace ClusterEstimation.Cli.Commands;

/// <summary>Runs a job in this process. Its state stays in the output folder until its result is delivered, so a second run resumes it.</summary>
internal static class RunCommand
{
    // With one key for all local runs, a job's id depends on its settings and data alone.
    private const string Key = "local";

    public static Command Create(MethodCatalogue catalogue)
    {
        var command = new Command("run", "Run a job on this machine, or resume it.") { JobPath, Set, Out, Threads.Option, Json, Logging.Level.Option };
        command.SetAction((parsed, cancellation) => RunAsync(parsed, catalogue, cancellation));
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, MethodCatalogue catalogue, CancellationToken cancellation)
    {
        var threads = ThreadCount(parsed);
        var log = Logging.Start(parsed, Key, isServer: false);

        // Much of a short job's time is compiling Akka and the readers, so the two start side by side.
        var system = Task.Run(LocalCluster.CreateSystem, CancellationToken.None);
        var file = LoadJob(parsed, catalogue);
        var node = new NodeContext(Key, catalogue, log);
        var package = JobPackage.Pack(file.Job);
        using var folder = OpenOutput(parsed, file.Path);
        await DiscardUnusableStateAsync(folder, ClientActor.IdOf(BlobShelf.Name(package), Key), node.Fingerprint);

        try
        {
            await using var cluster = new LocalCluster(await system, node, new FolderStorage(folder.StatePath), threads);

            // A process that is suspended wakes to find its request timed out.
            var jobs = new PatientJobService(cluster.Jobs, TimeSpan.FromMinutes(1), _ => { });
            var status = await jobs.SubmitAsync(package, Key, priority: 0, cancellation);
            status = await JobWatcher.FollowAsync(jobs, status, cancellation);
            await Delivery.DeliverAsync(jobs, status, folder, new RunRecord(file, Threads: threads), parsed.GetValue(Json), cancellation);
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
    }

    private static async Task DiscardUnusableStateAsync(OutputFolder folder, string id, string fingerprint)
    {
        string? why;
        try
        {
            var storage = new FolderStorage(folder.StatePath);
            await storage.ClaimAsync(Key);
            why = storage.Ledger.Jobs.Values.FirstOrDefault() switch
            {
                null or { State: JobState.Failed or JobState.Cancelled } => "",
                var earlier when earlier.Id != id => "The job or its data changed since the unfinished run in this folder",
                { State: JobState.Succeeded } earlier when earlier.Fingerprint != fingerprint => "The saved result is from a build that computes other numbers",
                _ => null,
            };
        }
        catch (InvalidDataException error)
        {
            why = $"The state saved in this folder cannot be used ({error.Message.TrimEnd('.')})";
        }

        if (why is { Length: > 0 })
            Terminal.Note($"{why}, so this run starts from the beginning.");
        if (why is not null)
            folder.DiscardState();
    }
}

using System.CommandLine;
using ClusterEstimation.Cli.Output;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using static ClusterEstimation.Cli.Commands.SharedOptions;

namespace ClusterEstimation.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(MethodCatalogue catalogue)
    {
        var command = new Command("run", "Run a job on this machine.") { JobPath, Set, Out, Threads.Option, Json, Logging.Level.Option };
        command.SetAction(async (parsed, cancellation) =>
        {
            var threads = ThreadCount(parsed);
            var log = Logging.Start(parsed, node: "local", isServer: false);

            // Much of a short job's time is compiling Akka and the readers, so the two start side by side.
            var starting = Task.Run(() => new LocalCluster(new NodeContext("local", catalogue, log), threads), CancellationToken.None);
            var file = LoadJob(parsed, catalogue);
            var folder = OpenOutput(parsed, file);
            var package = JobPackage.Pack(file.Job);

            await using var cluster = await starting;
            var status = await cluster.Jobs.SubmitAsync(package, key: "local", priority: 0, cancellation);
            var delivery = new Delivery(folder, parsed.GetValue(Json), new RunRecord(file, Threads: threads));
            await delivery.AwaitAndDeliverAsync(cluster.Jobs, status, cancellation);
        });
        return command;
    }
}

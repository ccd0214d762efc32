using System.CommandLine;
using ClusterEstimation.Cluster;
using ClusterEstimation.Commands.Local;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Jobs;
using static ClusterEstimation.Commands.Options.SharedOptions;

namespace ClusterEstimation.Commands;

internal static class RunCommand
{
    public static Command Create(MethodCatalogue catalogue, ClusterTimings timings)
    {
        var command = new Command("run", "Run a job on this machine, resume it, or extend a study.")
        {
            JobPath, Set, Out, NoReport, Threads.Option, Json, Logging.Level.Option,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var runner = new LocalRunner(parsed, catalogue, timings);
            using var scripts = new ScriptJobs(LoadJob(parsed, catalogue));
            using var folder = OpenOutput(parsed, scripts.File.Path);
            scripts.RequireNamedVersions();
            var delivery = await runner.RunAsync(scripts.Complete(isThorough: false, cancellation), folder, cancellation, scripts.Host);
            delivery.Show(parsed.GetValue(Json));
        });
        return command;
    }
}

using System.CommandLine;
using ClusterEstimation.Cli.Output;
using ClusterEstimation.Cluster.Http;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using static ClusterEstimation.Cli.Commands.SharedOptions;

namespace ClusterEstimation.Cli.Commands;

internal static class SubmitCommand
{
    public static Command Create(MethodCatalogue catalogue)
    {
        var wait = new Option<bool>("--wait") { Description = "Wait for the result, and write it as 'run' does." };
        var command = new Command("submit", "Send a job and its data to a cluster.") { JobPath, ClusterUrl.Option, Set, wait, Out, Json };
        command.SetAction(async (parsed, cancellation) =>
        {
            var url = ClusterUrl.Required(parsed);
            if (parsed.GetValue(Out) is not null && !parsed.GetValue(wait))
                throw new InputException("--out needs --wait: without it there is no result to write yet.");
            var file = LoadJob(parsed, catalogue);
            var folder = parsed.GetValue(wait) ? OpenOutput(parsed, file) : null;

            using var cluster = new HttpJobService(url);
            var status = await cluster.SubmitAsync(JobPackage.Pack(file.Job), Guid.NewGuid().ToString(), priority: 0, cancellation);
            if (folder is null)
            {
                Terminal.Print(parsed.GetValue(Json) ? $"{{\"id\": \"{status.Id}\"}}\n" : $"{status.Id}\n");
                return;
            }

            Terminal.Note($"submitted as job {status.Id}.");
            await new Delivery(folder, parsed.GetValue(Json), new RunRecord(file, Cluster: url)).AwaitAndDeliverAsync(cluster, status, cancellation);
        });
        return command;
    }
}

using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Cli.Output;

internal static class Delivery
{
    /// <summary>Puts the result of a job that has ended in the output folder and on the screen.</summary>
    public static async Task DeliverAsync(
        IJobService cluster, JobStatus status, OutputFolder folder, RunRecord run, bool asJson, CancellationToken cancellation)
    {
        status.EnsureSucceeded();
        var bytes = await cluster.ResultAsync(status.Id, cancellation);
        var document = ResultReader.Read(bytes);
        folder.Replace(
        [
            .. ReportFiles.For(document),
            new OutputFile(OutputFolder.RunFile, file => run.Write(file, status)),
            new OutputFile(OutputFolder.ResultFile, file => file.Write(bytes)),
        ]);

        if (asJson)
        {
            Terminal.Print(bytes);
            return;
        }

        Terminal.Print(TerminalSummary.Render(document.Result) + "\n");
        Terminal.PrintLine($"The report is {Path.Combine(folder.Location, ReportFiles.Report)}, with result.json and the tables beside it.");
    }
}

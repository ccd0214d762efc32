using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Cli.Output;

/// <summary>Follows a job to its end, and puts its result in the output folder and on the screen.</summary>
internal sealed class Delivery(OutputFolder folder, bool asJson, RunRecord run)
{
    public async Task AwaitAndDeliverAsync(IJobService cluster, JobStatus status, CancellationToken cancellation)
    {
        using (var progress = ProgressDisplay.OnStandardError())
        {
            while (!status.HasEnded)
            {
                progress.Show(status);
                status = await cluster.StatusAsync(status.Id, progress.RefreshEvery, cancellation);
            }
        }

        if (status.State != JobState.Succeeded)
            throw new JobFailedException(status.State == JobState.Failed ? $"the job failed. {status.Error}" : "the job was cancelled.");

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

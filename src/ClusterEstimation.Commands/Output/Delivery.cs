using System.Buffers;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Output;

/// <summary>A result that is in its output folder, and can be put on the screen.</summary>
internal sealed record Delivery(ReadOnlySequence<byte> Bytes, Result Result, string Folder)
{
    /// <summary>Fetches and writes the result of a job that has ended.</summary>
    public static async Task<Delivery> FetchAsync(IJobService cluster, JobStatus status, OutputFolder folder, RunRecord run, CancellationToken cancellation)
    {
        status.EnsureSucceeded();
        var delivery = await FetchAsync(
            cluster, new Download(status.Id, JobOutput.Result), folder,
            [new(OutputFolder.RunFile, file => run.Write(file, status))],
            withReplications: true, cancellation);
        PartialResult.Remove(folder);
        return delivery;
    }

    /// <summary>The same for the designs that a job has finished so far.</summary>
    public static Task<Delivery> FetchPartialAsync(
        IJobService cluster, JobStatus status, OutputFolder folder, bool withReplications,
            CancellationToken cancellation) =>
        FetchAsync(cluster, new Download(status.Id, JobOutput.Result, MayBePartial: true), folder, [], withReplications,
            cancellation);

    /// <summary>Writes a result that this process made.</summary>
    public static Delivery Write(ResultDocument document, OutputFolder folder)
    {
        var bytes = new ReadOnlySequence<byte>(ResultWriter.Write(document));
        return Write(bytes, ResultReader.Read(bytes), folder, []);
    }

    /// <param name="asJson">Whether to print <c>result.json</c> and nothing else.</param>
    public void Show(bool asJson)
    {
        if (asJson)
        {
            using var output = Terminal.OpenOutput();
            Copy(Bytes, output);
            return;
        }

        Terminal.Print(TerminalSummary.Render(Result) + "\n");
        Terminal.PrintLine($"The report is {Path.Combine(Folder, ReportFiles.Report)}, with result.json and the tables beside it.");
    }

    private static async Task<Delivery> FetchAsync(
        IJobService cluster, Download result, OutputFolder folder, List<OutputFile> more, bool withReplications,
            CancellationToken cancellation)
    {
        var bytes = await JobFiles.ReadAsync(cluster, result, cancellation);
        var document = ResultReader.Read(bytes);
        try
        {
            var replications = result with { Output = JobOutput.Replications };
            if (withReplications && document.Result.Tables.Any(SummaryTable.Fits))
                more.Add(await folder.ReceiveAsync(
                    OutputFolder.ReplicationsFile, open => cluster.DownloadAsync(replications, open, cancellation)));
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.NotFound)
        {
            // A method of the user's own may have such a table and be no study.
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.Damaged)
        {
            Write(bytes, document, folder, more);
            throw new ClusterException(
                error.Problem, $"The result is in {folder.Location}, but its replications are not. {error.Message}");
        }

        return Write(bytes, document, folder, more);
    }

    private static Delivery Write(
        ReadOnlySequence<byte> bytes, ResultDocument document, OutputFolder folder, List<OutputFile> more)
    {
        folder.Replace(
            [.. ReportFiles.For(document), .. more,
            new OutputFile(OutputFolder.ResultFile, file => Copy(bytes, file))]);
        return new Delivery(bytes, document.Result, folder.Location);
    }

    private static void Copy(ReadOnlySequence<byte> bytes, Stream to)
    {
        foreach (var piece in bytes)
            to.Write(piece.Span);
    }
}

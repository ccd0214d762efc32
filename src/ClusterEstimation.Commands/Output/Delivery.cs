using System.Buffers;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Output;

/// <summary>A result that is in its output folder, and can be put on the screen.</summary>
internal sealed record Delivery(
    ReadOnlySequence<byte> Bytes, ResultDocument Document, Lazy<Report> Report, OutputFolder Folder)
{
    public Result Result => Document.Result;

    /// <summary>Fetches and writes the result of a job that has ended.</summary>
    public static async Task<Delivery> FetchAsync(IJobService cluster, JobStatus status, OutputFolder folder, RunRecord run, CancellationToken cancellation)
    {
        status.EnsureSucceeded();
        var delivery = await FetchAsync(
            cluster, new Download(status.Id, JobOutput.Result), folder,
            [new(OutputFolder.RunFile, file => run.Write(file, status))],
            withReplications: true, run.File?.Layout ?? LayoutFile.Default, cancellation);
        PartialResult.Remove(folder);
        return delivery;
    }

    /// <summary>The same for the designs that a job has finished so far.</summary>
    public static Task<Delivery> FetchPartialAsync(
        IJobService cluster, JobStatus status, OutputFolder folder, bool withReplications,
            CancellationToken cancellation) =>
        FetchAsync(cluster, new Download(status.Id, JobOutput.Result, MayBePartial: true), folder, [], withReplications,
            LayoutFile.Default, cancellation);

    /// <summary>Writes a result that this process made.</summary>
    public static Delivery Write(ResultDocument document, OutputFolder folder)
    {
        var bytes = new ReadOnlySequence<byte>(ResultWriter.Write(document));
        return Write(bytes, ResultReader.Read(bytes), folder, [], LayoutFile.Default);
    }

    /// <summary>A report's files, with its layout for <c>clest report</c> to start from.</summary>
    public static List<OutputFile> FilesOf(Report report, LayoutFile layout)
    {
        List<OutputFile> files = [.. FileOf(layout), .. ReportFiles.For(report)];
        foreach (var note in report.Notes())
            Terminal.Note(note);
        return files;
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

        Terminal.Print(TerminalSummary.Render(Report.Value) + "\n");
        Terminal.PrintLine(Folder.WantsReport
            ? $"The report is {Path.Combine(Folder.Location, ReportFiles.Report)}, with result.json and the "
                + "tables beside it."
            : $"The result is {Path.Combine(Folder.Location, OutputFolder.ResultFile)}. 'clest report' makes its "
                + "tables and figures.");
    }

    private static OutputFile[] FileOf(LayoutFile layout) =>
        layout.IsDefault ? [] : [OutputFile.OfText(OutputFolder.LayoutName, layout.Text)];

    private static async Task<Delivery> FetchAsync(
        IJobService cluster, Download result, OutputFolder folder, List<OutputFile> more, bool withReplications,
        LayoutFile layout, CancellationToken cancellation)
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
            Write(bytes, document, folder, more, layout);
            throw new ClusterException(
                error.Problem, $"The result is in {folder.Location}, but its replications are not. {error.Message}");
        }

        return Write(bytes, document, folder, more, layout);
    }

    private static Delivery Write(
        ReadOnlySequence<byte> bytes, ResultDocument document, OutputFolder folder, List<OutputFile> more, LayoutFile layout)
    {
        var laidOut = new Lazy<LaidOut>(() => LayOut(document, layout, folder));
        IEnumerable<OutputFile> made = folder.WantsReport
            ? FilesOf(laidOut.Value.Report, laidOut.Value.Layout)
            : FileOf(layout);
        folder.Replace([.. made, .. more, new OutputFile(OutputFolder.ResultFile, file => Copy(bytes, file))]);
        return new Delivery(bytes, document, new(() => laidOut.Value.Report), folder);
    }

    private static LaidOut LayOut(ResultDocument document, LayoutFile layout, OutputFolder folder)
    {
        try
        {
            return new(new Report(document, layout.Layout), layout);
        }
        catch (SettingException error) when (!layout.IsDefault)
        {
            // Only the result shows what it has, and a slip in a layout must not cost a run.
            Terminal.Note($"{layout.Placed(error).Message} The default layout is used instead. Mend yours, and run "
                + $"'clest report {folder.Location} --layout FILE'.");
            return LayOut(document, LayoutFile.Default, folder);
        }
    }

    private static void Copy(ReadOnlySequence<byte> bytes, Stream to)
    {
        foreach (var piece in bytes)
            to.Write(piece.Span);
    }

    private sealed record LaidOut(Report Report, LayoutFile Layout);
}

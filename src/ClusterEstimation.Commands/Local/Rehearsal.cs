using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Numerics;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Local;

/// <summary>
/// Goes through the later steps of a run on a made-up result, and keeps nothing. Most of a short run is the loading of
/// code, which a spare core thus does while the job is read and computed.
/// </summary>
internal static class Rehearsal
{
    private static int _begun;

    /// <summary>Once in a process, and only if there is a second core.</summary>
    public static void Begin(Task after, bool withReport)
    {
        if (Environment.ProcessorCount == 1 || Interlocked.Exchange(ref _begun, 1) == 1)
            return;
        after.ContinueWith(
            _ => Run(withReport), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
    }

    public static void Run(bool withReport)
    {
        _ = NumericsFingerprint.Current;
        Ledger.Replay([new Ledger().Summary()]);
        var document = ResultReader.Read(
            ResultWriter.Write(new("rehearsal", [], ResultCodec.Decode(ResultCodec.Encode(Sample())))));
        if (!withReport)
            return;
        var report = new Report(document, new ReportLayout());
        foreach (var file in ReportFiles.For(report))
            file.Write(new MemoryStream());
        TerminalSummary.Render(report);
    }

    private static Result Sample()
    {
        var estimates = new Table("estimates", "parameter", "estimate", "se", "lower", "upper");
        estimates.Add("a", 1.5, 0.25, 1, 2);
        estimates.Add("b", 2.5, 0.25, 2, 3);
        var line = new LineFigure
        {
            Name = "line",
            Caption = "A line.",
            Table = estimates.Name,
            X = new("lower", "Lower"),
            YLabel = "Upper",
            Lines = [new("upper", "Upper")],
        };
        return new Result
        {
            Findings = ["A finding."],
            Warnings = [new("rehearsal", "A warning.")],
            Values = new OrderedDictionary<string, Datum> { ["n"] = 2 },
            Tables = [estimates],
            Figures = [line],
        };
    }
}

using System.CommandLine;
using System.CommandLine.Completions;
using ClusterEstimation.Cluster;
using ClusterEstimation.Commands.Local;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Papers;
using static ClusterEstimation.Commands.Options.SharedOptions;

namespace ClusterEstimation.Commands;

/// <summary>Runs each part of a paper as an ordinary job in a folder of its own, and compares the results with the paper.</summary>
internal static class ReplicateCommand
{
    private static readonly Argument<string> Name = new("PAPER")
    {
        Description = "The family of methods whose paper to run, or classics for ten well-known regression studies.",
        CompletionSources = { _ => Paper.All.Select(paper => new CompletionItem(paper.Name)) },
    };

    private static readonly Option<bool> Full = new("--full") { Description = "Simulate as much as the paper does, and not for about a minute." };

    private static readonly Option<string> DataFolder = new("--data") { Description = "A folder with the data that cannot be shipped.", HelpName = "DIR" };

    private delegate Task<Delivery> PartRunner(JobFile file, OutputFolder folder);

    public static Command Create(MethodCatalogue catalogue, ClusterTimings timings)
    {
        var command = new Command("replicate", "Run a paper's tables, here or on a cluster, and set each figure beside the published one.")
        {
            Name, Full, DataFolder, Out, Threads.Option, Logging.Level.Option,
        };
        command.WithConnectionOptions().SetAction((parsed, cancellation) =>
        {
            if (ClusterConnection.IsGiven(parsed))
            {
                Terminal.Note($"Running on the cluster at {ClusterConnection.FirstDoor(parsed)}. To run here, leave out --cluster and unset CLEST_CLUSTER.");
                return ClusterConnection.UseAsync(parsed, waits: true,
                    cluster => RunAsync(parsed, catalogue, async (file, folder) =>
                {
                    var status = await SubmitCommand.SubmitAsync(
                        cluster, Extension.OfFolder(file.Job.Named(file.Name), folder), cancellation);
                    return await SubmitCommand.AwaitAsync(parsed, cluster, status, file, folder, cancellation);
                }));
            }

            var runner = new LocalRunner(parsed, catalogue, timings);
            return RunAsync(parsed, catalogue, (file, folder) => runner.RunAsync(file, folder, cancellation));
        });
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, MethodCatalogue catalogue, PartRunner run)
    {
        var (name, full, data) = (parsed.GetRequiredValue(Name), parsed.GetValue(Full), parsed.GetValue(DataFolder));
        var paper = Paper.All.FirstOrDefault(paper => paper.Name == name)
            ?? throw new InputException($"There is no paper {Wording.Quote(name)}. {Wording.Suggest(name, Paper.All.Select(one => one.Name), "papers")}");
        if (data is not null && !Directory.Exists(data))
            throw new InputException($"--data: there is no folder {data}.");

        // All data are read first, so that a bad file does not show itself after an hour's work.
        var parts = paper.Parts(full).Select(part => (Part: part, File: Load(part, data, catalogue))).ToList();
        using var folder = OpenOutput(parsed, $"replicate-{name}", full ? "-full" : "");
        var results = new List<(PaperPart, Result?)>();
        foreach (var (index, (part, file)) in parts.Index())
        {
            Terminal.Note($"Part {index + 1} of {parts.Count}: {part.Name}{(file is null ? $" is skipped for want of {part.Needs!.File}" : "")}.");
            results.Add((part, file is null ? null : await ResultAsync(file, Path.Combine(folder.Location, part.Name), run)));
        }

        Delivery.Write(Comparison.Of(paper, full, results), folder).Show(parsed.GetValue(Json));
    }

    private static JobFile? Load(PaperPart part, string? data, MethodCatalogue catalogue) =>
        part.Needs is { } need && (data is null || !File.Exists(Path.Combine(data, need.File)) || !File.Exists(Path.Combine(data, need.Companion ?? need.File)))
            ? null
            : WithNotesShown(SeriesReader.Parse(part.Job, Path.Combine(data ?? "", part.Name), overrides: [], catalogue))
                with
            { IsBuiltIn = true };

    private static async Task<Result> ResultAsync(JobFile file, string path, PartRunner run)
    {
        using var folder = OutputFolder.Open(path);
        return folder.FinishedStudy(file.Job) ?? (await run(file, folder)).Result;
    }
}

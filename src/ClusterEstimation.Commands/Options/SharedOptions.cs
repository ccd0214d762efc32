using System.CommandLine;
using ClusterEstimation.Cluster.Working;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Commands.Options;

/// <summary>The arguments and options that several commands take.</summary>
internal static class SharedOptions
{
    public static readonly Argument<string> JobPath = new("JOB") { Description = "A job file, in YAML or JSON; or - for standard input." };

    public static readonly Option<string[]> Set = new("--set")
    {
        Description = "Change a setting of the job, such as draws=999 or data.column=price. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    public static readonly Option<string> Out = new("--out") { Description = "The output folder. By default, one under results/.", HelpName = "DIR" };

    public static readonly Option<bool> Json = new("--json") { Description = "Print JSON, and nothing else, on standard output." };

    public static readonly Option<bool> NoReport = new("--no-report")
    {
        Description = "Write result.json, but no tables, figures or report. 'clest report' makes them later.",
    };

    public static readonly EnvironmentOption<int?> Threads =
        EnvironmentOption.Integer("--threads", "N", "Compute threads. By default, one for each core.", 1, WorkerActor.MaxThreads);

    public static int ThreadCount(ParseResult parsed) => Threads.Optional(parsed) ?? Math.Min(Environment.ProcessorCount, WorkerActor.MaxThreads);

    /// <summary>Reads and checks the job and its data, and tells the user what was skipped.</summary>
    public static JobFile LoadJob(ParseResult parsed, MethodCatalogue catalogue) => WithNotesShown(LoadQuietly(parsed, catalogue));

    public static JobFile LoadQuietly(ParseResult parsed, MethodCatalogue catalogue) =>
        SeriesReader.Load(parsed.GetRequiredValue(JobPath), parsed.GetValue(Set) ?? [], catalogue);

    public static JobFile WithNotesShown(JobFile file)
    {
        foreach (var note in file.Data.SelectMany(reading => reading.Notes.Select(note => $"{reading.Path}: {note}")).Distinct())
            Terminal.Note(note);
        return file;
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="job">The job's file or id, which names the folder by default.</param>
    /// <param name="suffix">Follows that name.</param>
    public static OutputFolder OpenOutput(ParseResult parsed, string job, string suffix = "")
    {
        var name = Path.GetFileNameWithoutExtension(job);
        var usual = Path.Combine("results", (name.Trim('.') is "" or JobFile.Piped ? "job" : name) + suffix);
        return OutputFolder.Open(parsed.GetValue(Out) ?? usual, wantsReport: !parsed.GetValue(NoReport));
    }
}

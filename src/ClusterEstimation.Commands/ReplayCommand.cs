using System.CommandLine;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Scripts;
using static ClusterEstimation.Commands.Options.SharedOptions;

namespace ClusterEstimation.Commands;

internal static class ReplayCommand
{
    private static readonly Option<long> Number = new("--replication")
    {
        Description = "Its number, from 1, as the table 'failures' and 'clest export' give it.",
        HelpName = "N",
        Required = true,
    };

    private static readonly Option<bool> Foreground = new("--foreground")
    {
        Description = "Give a script the terminal and no limits, so that it can print, and stop at breakpoint() or browser().",
    };

    public static Command Create(MethodCatalogue catalogue)
    {
        var command = new Command("replay", "Run one replication of a study alone, and write its sample.") { JobPath, Number, Set, Foreground, Out, Json };
        command.SetAction((parsed, cancellation) =>
        {
            using var scripts = new ScriptJobs(LoadJob(parsed, catalogue), parsed.GetValue(Foreground));
            var (file, number) = (scripts.File, parsed.GetValue(Number));
            var design = OnlyDesign(file.Job);
            if (parsed.GetValue(Foreground) && (scripts.Host is null || parsed.GetValue(Json)))
                throw new InputException("--foreground is for script.monte-carlo, and cannot share standard output with --json.");
            if (number < 1 || number > design.StudySettings.Replications)
                throw new InputException($"--replication: the study's replications are numbered from 1 to {design.StudySettings.Replications}, not {number}.");
            using var folder = OpenOutput(parsed, file.Path, suffix: $"-replication-{number}");
            if (File.Exists(Path.Combine(folder.Location, OutputFolder.ReplicationsFile)))
                throw new InputException($"{folder.Location} holds a study, which the replay would replace. Choose another folder with --out.");
            var result = design.Settings is ScriptStudySettings study
                ? scripts.Run(() => ScriptReplay.Run(study, design.Seed, number, cancellation))
                : Replay.Run(design, number, cancellation);
            Delivery.Write(new ResultDocument(design.Method.Name, design.Describe(), result), folder).Show(parsed.GetValue(Json));
            return Task.CompletedTask;
        });
        return command;
    }

    /// <summary>As a POSIX shell needs it.</summary>
    private static string Quoted(string word) => word.All(letter => char.IsAsciiLetterOrDigit(letter) || "._-=+".Contains(letter, StringComparison.Ordinal))
        ? word
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static Design OnlyDesign(Job job)
    {
        if (!job.IsStudy)
            throw new InputException($"Only a Monte Carlo study has replications to replay, and {job.Method.Name} is not one.");
        var example = job.Varied.Zip(job.Designs[0].Labels, (key, value) => $"--set {Quoted($"{key}={value}")}");
        return job.Designs is [var only]
            ? only
            : throw new InputException($"The job has {job.Designs.Count:N0} designs. Choose one by setting each varied key, as in {string.Join(' ', example)}");
    }
}

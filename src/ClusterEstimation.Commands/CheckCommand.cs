using System.CommandLine;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Files;
using static ClusterEstimation.Commands.Options.SharedOptions;

namespace ClusterEstimation.Commands;

internal static class CheckCommand
{
    public static Command Create(MethodCatalogue catalogue)
    {
        var command = new Command("check", "Check a job and its data, and estimate its CPU time from a short trial.") { JobPath, Set };
        command.SetAction((parsed, cancellation) =>
        {
            using var scripts = new ScriptJobs(LoadQuietly(parsed, catalogue));
            var file = scripts.Complete(isThorough: true, cancellation);

            // A run would pack it, which refuses a job with too much data.
            JobPackage.Pack(file.Job);
            Terminal.PrintLine($"{(file.Path == JobFile.Piped ? "The job" : file.Path)} is valid.");
            foreach (var reading in file.Data.Where(reading => reading.Series is not { Values.IsEmpty: true, Attachment: null }))
            {
                Terminal.PrintLine(Describe(reading));
                foreach (var note in reading.Notes)
                    Terminal.PrintLine($"  {note}");
            }

            Terminal.PrintLine("Its settings, with the defaults filled in; null is none, or left to the method:");
            foreach (var (key, value) in file.Job.Describe())
                Terminal.PrintLine($"  {key}: {MethodManual.Flow(value)}");

            // The job may name the versions of a cluster, and the trial is on this machine.
            var here = scripts.WithOwnVersions();
            Terminal.PrintLine(Describe(here, scripts.Run(() => CostTrial.Estimate(here, cancellation))));
            return Task.CompletedTask;
        });
        return command;
    }

    private static string Describe(Job job, Cost cost)
    {
        var designs = job.Varied.Count > 0 ? $" for its {job.Designs.Count:N0} designs" : "";
        var (bound, why) = !cost.IsComplete ? ("at least", " The trial could not time all of the work.")
            : job.IsStudy && job.Designs.Any(design => design.StudySettings.Stop is not null) ? ("at most about", " The stop rule may end it sooner.")
            : ("about", "");
        return $"CPU time{designs}, from a short trial: {bound} {ProgressDisplay.Duration(cost.Seconds)} on one core like this one.{why}";
    }

    private static string Describe(SeriesReading reading)
    {
        var series = reading.Series;
        if (series.Attachment is not null)
            return $"From {reading.Path}: every column.";
        string Observation(Index i) => series.Periods.IsEmpty ? $"{series.Values[i]:G10}" : $"{series.Values[i]:G10} in {series.Periods[i]}";
        var span = series.Values.IsEmpty || series.IsTableColumn ? "" : $", from {Observation(0)} to {Observation(^1)}";
        return $"From {reading.Path}: {series.Name}, {series.Values.Length:N0} values{span}.";
    }
}

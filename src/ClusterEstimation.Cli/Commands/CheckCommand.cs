using System.CommandLine;
using ClusterEstimation.Cli.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using static ClusterEstimation.Cli.Commands.SharedOptions;

namespace ClusterEstimation.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(MethodCatalogue catalogue)
    {
        var command = new Command("check", "Check a job and its data without running it.") { JobPath, Set };
        command.SetAction(parsed =>
        {
            var file = LoadJob(parsed, catalogue);
            Terminal.PrintLine($"{file.Path} is valid.");
            foreach (var reading in file.Data)
                Terminal.PrintLine(Describe(reading));
            Terminal.PrintLine("Its settings, with the defaults filled in:");
            foreach (var (key, value) in file.Job.Describe())
                Terminal.PrintLine($"  {key}: {MethodManual.Flow(value)}");
        });
        return command;
    }

    private static string Describe(SeriesReading reading)
    {
        var series = reading.Series;
        string Observation(Index i) => series.Periods.IsEmpty ? $"{series.Values[i]:G10}" : $"{series.Values[i]:G10} in {series.Periods[i]}";
        var span = series.Values.IsEmpty ? "" : $", from {Observation(0)} to {Observation(^1)}";
        return $"From {reading.Path}: {series.Name}, {series.Values.Length:N0} values{span}.";
    }
}

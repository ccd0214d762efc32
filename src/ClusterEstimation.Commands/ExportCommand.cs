using System.CommandLine;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Reports.Tables;

namespace ClusterEstimation.Commands;

internal static class ExportCommand
{
    private static readonly Argument<string> Folder = new("FOLDER") { Description = "The output folder of a Monte Carlo study." };

    public static Command Create()
    {
        var command = new Command("export", "Print a study's estimates, replication by replication, as CSV.") { Folder };
        command.SetAction(parsed =>
        {
            var folder = parsed.GetRequiredValue(Folder);
            try
            {
                var archive = OutputFolder.ReadReplications(folder)
                    ?? throw new InputException(
                        $"There is no {OutputFolder.ReplicationsFile} in {folder}. Name the output folder of a finished Monte Carlo study.");
                if (archive.JobDigest == "")
                    Terminal.Note("This result is partial, so some of its job's designs are missing.");
                if (archive.Designs.Sum(design => (long)design.Replications.Kept.Count) is var kept && kept < archive.Count)
                    Terminal.Note($"The study kept {kept:N0} of its {archive.Count:N0} replications one by one. To export more, run it with a higher 'keep'.");
                using var output = Terminal.OpenOutput();
                CsvTable.Write(archive.Columns, archive.Rows(), output);
            }
            catch (InvalidDataException error)
            {
                throw new InputException($"{Path.Combine(folder, OutputFolder.ReplicationsFile)}: {error.Message}");
            }
        });
        return command;
    }
}

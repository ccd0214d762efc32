using System.Buffers;
using System.CommandLine;
using System.IO.Pipelines;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands;

internal static class ReportCommand
{
    private static readonly Argument<string> Folder = new("FOLDER")
    {
        Description = "An output folder, which has a result.json.",
    };

    private static readonly Option<string?> Layout = new("--layout")
    {
        Description = "A file with a 'report' block, such as the job file. By default, the layout that the folder has now.",
        HelpName = "FILE",
    };

    private static readonly Option<string[]> Set = new("--set")
    {
        Description = "Change a key of the layout, such as report.tables.digits=2. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    private static readonly Option<string?> Out = new("--out") { Description = "Write to another folder.", HelpName = "DIR" };

    public static Command Create()
    {
        var command = new Command("report", "Make a result's tables, figures and report again. "
            + "Nothing is computed.") { Folder, Layout, Set, Out };
        command.SetAction(parsed =>
        {
            var source = parsed.GetRequiredValue(Folder);
            source = File.Exists(source) && Path.GetFileName(source) == OutputFolder.ResultFile
                ? Path.GetDirectoryName(Path.GetFullPath(source))!
                : source;
            var layout = LayoutOf(source, parsed.GetValue(Layout), parsed.GetValue(Set) ?? []);
            var report = ReportOf(Path.Combine(source, OutputFolder.ResultFile), layout);

            using var folder = OutputFolder.OpenForReport(parsed.GetValue(Out) ?? source, source);
            folder.ReplaceReport(Delivery.FilesOf(report, layout));
            Terminal.Print(TerminalSummary.Render(report) + "\n");
            Terminal.PrintLine(
                $"The report is {Path.Combine(folder.Location, ReportFiles.Report)}, with the tables and "
                + "figures beside it.");
        });
        return command;
    }

    private static LayoutFile LayoutOf(string folder, string? named, string[] overrides)
    {
        var stored = Path.Combine(folder, OutputFolder.LayoutName);
        return (named ?? (File.Exists(stored) ? stored : null)) is { } path
            ? LayoutFile.Parse(JobFile.ReadText(path), path, overrides)
            : LayoutFile.Parse($"{LayoutFile.Key}:", "The layout", overrides);
    }

    private static Report ReportOf(string path, LayoutFile layout)
    {
        if (!File.Exists(path))
            throw new InputException($"There is no {path}. Name the output folder of a finished job.");
        try
        {
            var report = new Report(ResultReader.Read(BytesOf(path)), layout.Layout);
            _ = report.Figures;
            return report;
        }
        catch (SettingException error)
        {
            throw layout.Placed(error);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{path}: {error.Message}");
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or KeyNotFoundException)
        {
            throw new InputException($"{path}: its parts do not fit together. Has it been edited? {error.Message}");
        }
        catch (Exception error) when (FileProblem.Describe(error, path) is { } problem)
        {
            throw new InputException($"Cannot read {path}: {problem}");
        }
    }

    /// <summary>In pieces, since a result may be too long for one array.</summary>
    private static ReadOnlySequence<byte> BytesOf(string path)
    {
        using var file = File.OpenRead(path);
        var reader = PipeReader.Create(file, new(bufferSize: 1 << 20));
        while (true)
        {
            var read = reader.ReadAsync().AsTask().GetAwaiter().GetResult();
            if (read.IsCompleted)
                return read.Buffer;
            reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
        }
    }
}

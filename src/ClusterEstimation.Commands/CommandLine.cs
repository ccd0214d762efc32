using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using ClusterEstimation.Cluster;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Commands;

/// <summary>The <c>clest</c> command: its subcommands, and how each kind of failure ends.</summary>
public static class CommandLine
{
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(20);

    /// <summary>Runs one command as the whole of a program: it takes over the console, the process's signals and Serilog's static logger.</summary>
    /// <param name="args">The program's arguments.</param>
    /// <param name="catalogue">The methods to offer, such as <c>BuiltInMethods.Catalogue.With(new MyMethod())</c>.</param>
    /// <returns>The exit code: 0 done, 1 the job failed, 2 bad input or usage, 3 cluster unreachable.</returns>
    public static async Task<int> RunAsync(string[] args, MethodCatalogue catalogue)
    {
        ArgumentNullException.ThrowIfNull(args);
        ArgumentNullException.ThrowIfNull(catalogue);
        Terminal.SetUp();
        return await RunAsync(args, catalogue, new ClusterTimings(), AsWholeProgram(), CancellationToken.None);
    }

    internal static InvocationConfiguration AsWholeProgram() =>
        new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = GracePeriod };

    internal static async Task<int> RunAsync(
        string[] args, MethodCatalogue catalogue, ClusterTimings timings, InvocationConfiguration invocation,
        CancellationToken stop)
    {
        string[] words = args is [] or ["help", ..] ? [.. args.Skip(1), "--help"] : args;

        // By default an argument that starts with @ would name a file of further arguments.
        var parsed = Create(catalogue, timings).Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        Terminal.HasPrinted = false;
        try
        {
            if (parsed.Action is ParseErrorAction)
                throw new InputException($"{Mistake(parsed)} See 'clest {HelpTopic(parsed.CommandResult)}--help'.");
            return await parsed.InvokeAsync(invocation, stop);
        }
        catch (Exception error) when (CodeFor(error) is { } code)
        {
            var message = code == ExitCode.Interrupted ? "Interrupted." : error.Message;
            Terminal.Error(message);

            // Standard output holds one JSON document, so a status that is there already stands for the error.
            if (words.Contains(SharedOptions.Json.Name) && !Terminal.HasPrinted)
                Terminal.Print(ExitCode.Json(code, message));
            return code;
        }
    }

    internal static RootCommand Create(MethodCatalogue catalogue, ClusterTimings timings)
    {
        var root = new RootCommand("Simulation-based econometrics, on a laptop or a cluster, with the same result on both.")
        {
            RunCommand.Create(catalogue, timings),
            CheckCommand.Create(catalogue),
            ReportCommand.Create(),
            ExplainCommand.Create(),
            ReplayCommand.Create(catalogue),
            ExportCommand.Create(),
            ReplicateCommand.Create(catalogue, timings),
            ManualCommands.New(catalogue),
            ManualCommands.Methods(catalogue),
            ManualCommands.Schema(catalogue),
            NodeCommand.Create(catalogue, timings),
            SecretsCommand.Create(),
            SubmitCommand.Create(catalogue),
        };
        foreach (var command in ClientCommands.All().Append(CompletionCommand.Create()))
            root.Add(command);
        HelpWithExamples.AddTo(root);
        return root;
    }

    private static string Mistake(ParseResult parsed) =>
        parsed is { CommandResult.Command: RootCommand root, UnmatchedTokens: [[not '-', ..] word, ..] }
            ? $"There is no command {Wording.Quote(word)}. {Wording.Suggest(word, root.Subcommands.Select(command => command.Name), "commands")}"
            : parsed.Errors[0].Message;

    private static string HelpTopic(CommandResult command) => command.Command is RootCommand ? "" : $"{command.Command.Name} ";

    private static int? CodeFor(Exception error) => error switch
    {
        InputException => ExitCode.BadInput,
        ClusterException { Problem: ClusterProblem.Unavailable or ClusterProblem.Unreachable or ClusterProblem.NotAccepting } => ExitCode.Unreachable,
        ClusterException { Problem: ClusterProblem.Damaged } => ExitCode.JobFailed,
        ClusterException => ExitCode.BadInput,
        JobFailedException or InvalidDataException => ExitCode.JobFailed,
        OperationCanceledException => ExitCode.Interrupted,
        _ => null,
    };
}

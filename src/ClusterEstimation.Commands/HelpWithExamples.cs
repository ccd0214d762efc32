using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using ClusterEstimation.Commands.Output;

namespace ClusterEstimation.Commands;

/// <summary>The parser's own help, and then some commands to copy.</summary>
internal sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
{
    /// <summary>Each command's help shows those that start with its name. The first three are also the program's.</summary>
    public static IReadOnlyList<(string Command, string Purpose)> Examples { get; } =
    [
        ("methods", "List what it can do"),
        ("new bubbles.gsadf > job.yaml", "Write a job file to edit"),
        ("run job.yaml --set data.file=prices.csv", "Run it, and write results/job/report.html"),
        ("run job.yaml --set draws=999 --out quick", "Change a setting for this run"),
        ("methods storage.fit", "Show one method's settings"),
        ("new cir > model.yaml", "Start from a built-in model"),
        ("new script.monte-carlo --language r > study.yaml", "Start from a script, which is written beside it"),
        ("check job.yaml --set data.column=price", "See what would be read"),
        ("report results/job --layout job.yaml", "After a change to the job's 'report' block"),
        ("report results/job --set report.tables.digits=2", "Print two decimal places"),
        ("explain few-clusters", "What this warning means"),
        ("replay study.yaml --replication 17", "Look at a replication that failed"),
        ("replay study.yaml --replication 17 --foreground", "Debug a script in it"),
        ("export results/study > estimates.csv", "Take the estimates to R or Stata"),
        ("replicate storage", "Set a paper's tables beside ours"),
        ("schema > clest.schema.json", "For an editor's completion of job files"),
        ("completion bash >> ~/.bashrc", "Complete commands in each new shell"),
        ("node --role coordinator --port 4053 --join 127.0.0.1:4053 --http-port 8080", "Start a cluster"),
        ("node --role worker --port 4054 --join 127.0.0.1:4053", "Add a worker"),
        ("secrets secrets --host head.example.org", "Prepare for several machines"),
        ("submit job.yaml --cluster http://127.0.0.1:8080 --wait", "Run a job there"),
        ("jobs --cluster http://127.0.0.1:8080", "Find a job's id"),
        ("jobs --state running --name table", "With CLEST_CLUSTER set"),
        ("nodes --json", "With CLEST_CLUSTER set, for a script"),
        ("status ID", "With CLEST_CLUSTER set"),
        ("watch ID", "With CLEST_CLUSTER set"),
        ("result ID --out results/mine", "With CLEST_CLUSTER set"),
        ("result ID --partial", "The designs that have finished so far"),
        ("cancel ID", "With CLEST_CLUSTER set"),
        ("delete ID", "With CLEST_CLUSTER set"),
    ];

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        var option = root.Options.OfType<HelpOption>().Single();
        option.Action = new HelpWithExamples((HelpAction)option.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var (code, command) = (help.Invoke(parseResult), parseResult.CommandResult.Command);
        var shown = (command is RootCommand ? Examples.Take(3) : Examples.Where(example => example.Command.Split(' ')[0] == command.Name)).ToList();
        var width = shown.Max(example => example.Command.Length);
        Terminal.Print($"Examples:\n{string.Concat(shown.Select(one => $"  {RootCommand.ExecutableName} {one.Command.PadRight(width)}  # {one.Purpose}\n"))}");
        return code;
    }
}

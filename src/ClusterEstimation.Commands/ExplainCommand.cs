using System.CommandLine;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands;

/// <summary>Prints a section of the manual's page on warnings, which is built into the program.</summary>
internal static class ExplainCommand
{
    public static Command Create()
    {
        var code = new Argument<string?>("CODE")
        {
            Description = "A warning's code. Without it, all are listed.",
            HelpName = "CODE",
            Arity = ArgumentArity.ZeroOrOne,
        };
        code.CompletionSources.Add(
            context => context.ParseResult.CommandResult.Command.Name == "explain" ? Sections().Keys : []);
        var command = new Command("explain", "Say what a warning means, and what to do about it.") { code };
        command.SetAction(parsed =>
        {
            var sections = Sections();
            if (parsed.GetValue(code)?.Trim('[', ']').ToLowerInvariant() is not { } wanted)
                Terminal.Print(string.Concat(sections.Keys.Select(name => name + "\n")));
            else if (sections.TryGetValue(wanted, out var paragraphs))
                Terminal.Print($"{wanted}\n\n{string.Join('\n', paragraphs.Select(text => TerminalSummary.Wrapped(text)))}");
            else
                throw new InputException(
                    $"No warning has the code {Wording.Quote(wanted)}. {Wording.Suggest(wanted, sections.Keys, "codes")}");
        });
        return command;
    }

    private static OrderedDictionary<string, string[]> Sections()
    {
        using var page = new StreamReader(typeof(ExplainCommand).Assembly.GetManifestResourceStream("warnings.md")!);
        var sections = page.ReadToEnd().Split("\n## ").Skip(1).Select(section => section.Trim().Split("\n\n"));
        return new(sections.Select(parts => KeyValuePair.Create(parts[0], Array.ConvertAll(parts[1..], text => text.Replace('\n', ' ').Replace('`', '\'')))));
    }
}

using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using ClusterEstimation.Cli.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Cli.Commands;

/// <summary>The commands that describe methods.</summary>
internal static class ManualCommands
{
    public static Command New(MethodCatalogue catalogue)
    {
        var method = new Argument<string>("METHOD") { Description = "A name from 'clest methods'." };
        var command = new Command("new", "Print a job file to start from, with every setting explained.") { method };
        command.SetAction(parsed => Terminal.Print(MethodManual.Template(catalogue.Get(parsed.GetRequiredValue(method)))));
        return command;
    }

    public static Command Methods(MethodCatalogue catalogue)
    {
        var name = new Argument<string?>("METHOD") { Description = "Print this method's settings as a Markdown table.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("methods", "List the methods, or the settings of one.") { name };
        command.SetAction(parsed =>
        {
            var width = catalogue.Methods.Max(method => method.Name.Length);
            Terminal.Print(parsed.GetValue(name) is { } chosen
                ? MethodManual.Reference(catalogue.Get(chosen))
                : string.Concat(catalogue.Methods.Select(method => $"{method.Name.PadRight(width)}  {method.Description}\n")));
        });
        return command;
    }

    public static Command Schema(MethodCatalogue catalogue)
    {
        var command = new Command("schema", "Print the JSON Schema of job files, for an editor.");
        command.SetAction(_ => Terminal.Print(
            MethodManual.Schema(catalogue).ToJsonString(
                new JsonSerializerOptions { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }) + "\n"));
        return command;
    }
}

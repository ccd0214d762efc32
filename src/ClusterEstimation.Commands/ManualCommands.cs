using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Methods.SimulatedMoments;

namespace ClusterEstimation.Commands;

/// <summary>The commands that describe methods.</summary>
internal static class ManualCommands
{
    public static Command New(MethodCatalogue catalogue)
    {
        var method = new Argument<string>("METHOD") { HelpName = "METHOD", Description = "A name from 'clest methods', or a built-in model for sme.fit." };
        var model = new Option<string?>("--model")
        {
            HelpName = "NAME",
            Description = $"For the sme methods, write this model out: {string.Join(", ", BuiltInModels.Names)}.",
        };
        var language = new Option<string?>("--language")
        {
            HelpName = "python|r",
            Description = "For the script methods, the language of the script that is written into the current folder; by default python.",
        };
        language.CompletionSources.Add(["python", "r"]);
        method.CompletionSources.Add([.. catalogue.Methods.Select(one => one.Name), .. BuiltInModels.Names]);
        model.CompletionSources.Add([.. BuiltInModels.Names]);
        var command = new Command("new", "Print a job file to start from, with every setting explained.") { method, model, language };
        command.SetAction(parsed =>
        {
            var (name, modelName) = (parsed.GetRequiredValue(method), parsed.GetValue(model));
            if (modelName is null && BuiltInModels.Names.Contains(name))
                (name, modelName) = (new SmeFit().Name, name);
            var chosen = catalogue.Get(name);
            var key = chosen switch { SmeFit or SmeSimulation or SmeConfidenceSet => "model", SmeStudy => "truth.model", _ => null };
            if (modelName is not null && key is null)
                throw new InputException($"--model is for the sme methods, and not for {name}.");
            var (example, tongue) = (ScriptTemplates.ExampleOf(chosen), parsed.GetValue(language));
            if (tongue is not null && example is null)
                throw new InputException($"--language is for the script methods, and not for {name}.");
            var values = example is not null ? ScriptTemplates.Write(example, tongue)
                : modelName is not null ? new() { [key!] = BuiltInModels.Text(modelName, "--model") }
                : null;
            Terminal.Print(MethodManual.Template(chosen, values));
        });
        return command;
    }

    public static Command Methods(MethodCatalogue catalogue)
    {
        var name = new Argument<string?>("METHOD")
        {
            HelpName = "METHOD",
            Description = "Print this method's settings as a Markdown table.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        name.CompletionSources.Add([.. catalogue.Methods.Select(one => one.Name)]);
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

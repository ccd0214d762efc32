using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Methods.Scripts;
using ClusterEstimation.Methods.Scripts.Grids;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Commands;

/// <summary>Starts a user off with one of the example scripts.</summary>
internal static class ScriptTemplates
{
    private const string DataFile = "series.csv";

    /// <summary>Null for a method that runs no script.</summary>
    public static string? ExampleOf(Method method) => method switch
    {
        ScriptStudy => "study",
        ScriptSearch => "search",
        ScriptSet => "set",
        _ => null,
    };

    /// <summary>Writes the script and its data into the current folder, and gives the values that its job must have.</summary>
    public static Dictionary<string, string> Write(string example, string? languageName)
    {
        var language = Language.All.FirstOrDefault(one => one.Name.Equals(languageName ?? Language.Python.Name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException("--language: expected python or r.");
        var values = Text($"{example}.yaml").Split('\n').Where(line => !line.StartsWith('#')).Select(line => line.Split(": ", 2))
            .Where(parts => parts.Length == 2).ToDictionary(parts => parts[0], parts => parts[1]);
        values["script"] = example + language.Extension;
        WriteUnlessThere(values["script"]);
        if (values.ContainsKey("data"))
            WriteUnlessThere(DataFile);
        return values;
    }

    private static void WriteUnlessThere(string name)
    {
        try
        {
            var isThere = File.Exists(name);
            if (!isThere)
                File.WriteAllText(name, Text(name));
            Terminal.Note(isThere ? $"{name} is already there, and was left as it is." : $"Wrote {name}.");
        }
        catch (Exception error) when (FileProblem.Describe(error, name) is { } problem)
        {
            throw new InputException($"Cannot write {name}: {problem}");
        }
    }

    private static string Text(string name)
    {
        using var reader = new StreamReader(typeof(ScriptTemplates).Assembly.GetManifestResourceStream($"scripts/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}

using System.Text;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>What a settings record tells its users: a job file to start from, a reference table and a JSON Schema.</summary>
internal static class MethodManual
{
    private const string SeedDescription = "Fixes every random number in the job.";
    private const string NameDescription = "What 'clest jobs' and the logs call the job; by default this file's name.";
    private const string ReportDescription = "How tables and figures look. 'clest report' changes that without a new run.";
    private const string VaryDescription = "Runs every combination of these values. Write nested keys with dots.";

    /// <param name="method">The method.</param>
    /// <param name="blocks">For some full keys, a value, or lines of YAML to put beneath them, in place of their defaults.</param>
    public static string Template(Method method, IReadOnlyDictionary<string, string>? blocks = null)
    {
        var yaml = new StringBuilder($"# {method.Description}\nmethod: {method.Name}\n\n# {SeedDescription}\nseed: {Job.DefaultSeed}\n");
        if (GeneratorKey.IsOfferedBy(method))
            yaml.Append($"\n# {GeneratorKey.Description} ({GeneratorKey.Type.Expected})\n{GeneratorKey.Name}: fast\n");
        AppendTemplate(yaml, method.SettingsType.Fields, indent: "", prefix: "", blocks);
        yaml.Append($"\n# {VaryDescription}\n# vary: {{seed: [1, 2, 3]}}\n");
        if (!JobBinder.HasOwn(method, LayoutFile.Key))
            yaml.Append($"\n# {ReportDescription}\n# report: {{tables: [{{digits: 3}}]}}\n");
        if (!JobBinder.HasOwn(method, JobName.Key))
            yaml.Append($"\n# {NameDescription}\n# name: table-1\n");
        return yaml.ToString();
    }

    /// <summary>The method's settings as a Markdown table.</summary>
    public static string Reference(Method method)
    {
        var rows = new List<string>
        {
            $"## {method.Name}\n\n{method.Description}\n\n| Key | Default | Value | Meaning |\n|---|---|---|---|",
            $"| `seed` | `{Job.DefaultSeed}` | {JobBinder.SeedType.Expected} | {SeedDescription} |",
        };
        if (GeneratorKey.IsOfferedBy(method))
            rows.Add($"| `{GeneratorKey.Name}` | `original` | {GeneratorKey.Type.Expected} | {GeneratorKey.Description} |");
        AppendReference(rows, method.SettingsType.Fields, prefix: "");
        return string.Join('\n', rows) + "\n";
    }

    public static JsonObject Schema(MethodCatalogue catalogue)
    {
        var cases = new JsonArray();
        foreach (var method in catalogue.Methods)
        {
            var settings = method.SettingsType.Schema();
            var seed = JobBinder.SeedType.Schema();
            seed["description"] = SeedDescription;
            settings["properties"]!["method"] = true;
            settings["properties"]!["seed"] = seed;
            if (GeneratorKey.IsOfferedBy(method))
                settings["properties"]![GeneratorKey.Name] = GeneratorKey.Schema();
            settings["properties"]!["vary"] = new JsonObject { ["type"] = "object", ["description"] = VaryDescription };
            settings["properties"]![JobName.Key] ??= new JsonObject
            {
                ["type"] = "string",
                ["description"] = NameDescription,
            };
            settings["properties"]![LayoutFile.Key] ??= new JsonObject { ["$ref"] = $"#/definitions/{LayoutFile.Key}" };
            var named = new JsonObject { ["properties"] = new JsonObject { ["method"] = new JsonObject { ["const"] = method.Name } } };
            cases.Add(new JsonObject { ["if"] = named, ["then"] = settings });
        }

        var names = new JsonArray([.. catalogue.Methods.Select(method => JsonValue.Create(method.Name))]);
        return new JsonObject
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["title"] = "ClusterEstimation job file",
            ["type"] = "object",
            ["required"] = new JsonArray("method"),
            ["properties"] = new JsonObject { ["method"] = new JsonObject { ["enum"] = names } },
            ["allOf"] = cases,
            ["definitions"] = new JsonObject { [LayoutFile.Key] = LayoutFile.Type.Schema() },
        };
    }

    private static void AppendTemplate(
        StringBuilder yaml, IReadOnlyList<Field> fields, string indent, string prefix, IReadOnlyDictionary<string, string>? blocks)
    {
        foreach (var field in fields)
        {
            var choices = field.Type is ChoiceType or ListType { Item: ChoiceType } ? $" ({field.Type.Expected})" : "";
            var off = field is { Required: false, Default: null } ? "# " : "";
            var line = (field.Inner, field.DefaultAsJson) switch
            {
                _ when blocks?.GetValueOrDefault(prefix + field.Name) is { } value && !value.Contains('\n') => $"{field.Name}: {value}",
                _ when blocks?.GetValueOrDefault(prefix + field.Name) is { } lines => $"{field.Name}:\n{lines.TrimEnd()}".Replace("\n", $"\n{indent}  "),
                (not null, _) => $"{off}{field.Name}:",
                (_, { } defaultValue) => $"{field.Name}: {Flow(defaultValue)}",
                _ when field.Name == "file" => $"{off}file: {prefix}csv",
                _ => $"{off}{field.Name}: {field.Setting.Example}",
            };
            yaml.Append(indent == "" ? "\n" : "").Append($"{indent}# {field.Setting.Description}{choices}\n{indent}{line}\n");
            if (field.Inner is { } block)
                AppendTemplate(yaml, block, $"{indent}{off}  ", $"{prefix}{field.Name}.", blocks);
        }
    }

    private static void AppendReference(List<string> rows, IReadOnlyList<Field> fields, string prefix)
    {
        foreach (var field in fields)
        {
            var defaultValue = field.Required ? "required" : field.DefaultAsJson is { } json && field.Inner is null ? $"`{Flow(json)}`" : "";
            rows.Add($"| `{prefix}{field.Name}` | {defaultValue} | {field.Type.Expected} | {field.Setting.Description} |");
            if (field.Inner is { } block)
                AppendReference(rows, block, $"{prefix}{field.Name}.");
        }
    }

    /// <summary>A value as YAML on one line.</summary>
    public static string Flow(JsonNode? value) => value switch
    {
        JsonObject block => $"{{{string.Join(", ", block.Where(entry => entry.Value is not null).Select(entry => $"{entry.Key}: {Flow(entry.Value)}"))}}}",
        JsonArray list => $"[{string.Join(", ", list.Select(Flow))}]",
        JsonValue scalar when scalar.TryGetValue(out string? word) && word.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' or '_') && word != "" =>
            word,
        _ => value?.ToJsonString(ResultWriter.ReadableJson) ?? "null",
    };
}

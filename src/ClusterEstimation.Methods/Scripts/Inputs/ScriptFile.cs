using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Scripts.Inputs;

/// <summary>A user's file: a path as it was written, or once it has been read, a name with its bytes.</summary>
[ReadBy(typeof(ScriptFileType))]
internal sealed record ScriptFile(string Name)
{
    public Series? Content { get; init; }

    /// <summary>Whether the path was typed on the command line, and so may be relative to the current folder.</summary>
    public bool IsOnCommandLine { get; init; }

    /// <summary>The code of the warning that a trial of the script called for, if any.</summary>
    public string? Doubt { get; init; }
}

internal sealed class ScriptFileType : SettingType
{
    public override string Expected => "the path of a file";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) => node switch
    {
        ScalarNode path => new ScriptFile(path.Text) { IsOnCommandLine = path.Place.Line == 0 },
        MapNode sent when sent["name"] is ScalarNode name && sent["sha256"] is not null => new ScriptFile(name.Text)
        {
            Content = resolveSeries(sent, KeyOf(key, name.Text)),
            Doubt = (sent["doubt"] as ScalarNode)?.Text,
        },
        _ => throw Unexpected(node, key),
    };

    /// <summary>A worker writes the file under its name, which therefore must not lead out of the script's folder.</summary>
    public override void Check(object value, string key)
    {
        static bool IsPlain(string part) => part.Trim('.', ' ') != "" && !part.Any(letter => char.IsControl(letter) || letter is '\\' or ':');
        if (value is ScriptFile { Content: { } content, Name: var name } && (content.Attachment is null || !name.Split('/').All(IsPlain)))
            throw new SettingException(key, $"{Wording.Quote(name)} cannot be the name of a script's file. Rename it.");
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data)
    {
        var file = (ScriptFile)value;
        if (file.Content is not { } content)
            return file.Name;
        data?.TryAdd(KeyOf(key, file.Name), content);
        var written = new JsonObject { ["name"] = file.Name, ["sha256"] = content.Digest };
        if (file.Doubt is not null)
            written["doubt"] = file.Doubt;
        return written;
    }

    public override JsonObject Schema() => new() { ["type"] = "string" };

    private static string KeyOf(string key, string name) => $"{key}.{name}";
}

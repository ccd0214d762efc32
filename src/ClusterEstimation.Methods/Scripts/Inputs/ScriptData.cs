using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Scripts.Inputs;

/// <summary>One column as a series, or a whole table as an attachment.</summary>
[ReadBy(typeof(ScriptDataType))]
internal sealed record ScriptData(Series Series);

internal sealed class ScriptDataType : SettingType
{
    private const string Types = "types";

    private static readonly string[] KeysOfOneSeries = ["from", "to", "divide_by", "bridge", "transform", "scale"];

    public override string Expected => SeriesType.Block;

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var written = node as MapNode ?? throw Unexpected(node, key);
        var block = written.Without(Types);
        bool Has(string name) => block[name] is not (null or NullNode);
        if (Has("sha256") || Has("column"))
            return new ScriptData(resolveSeries(block, key));
        var whole = TablePart.Whole(TextsIn(written[Types], $"{key}.{Types}"));
        return Array.Find(KeysOfOneSeries, Has) is { } other
            ? throw new SettingException($"{key}.{other}", "it applies to one series, so name that with 'column'. Without one, the script gets the whole table.")
            : new ScriptData(resolveSeries(block with { TablePart = whole }, key));
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data)
    {
        var series = ((ScriptData)value).Series;
        var written = new SeriesType().Write(series, key, data).AsObject();
        if (series.Attachment is not null)
            written.Remove("rows");
        return written;
    }

    public override JsonObject Schema()
    {
        var schema = new SeriesType().Schema();
        schema["properties"]![Types] = new JsonObject
        {
            ["type"] = "object",
            ["description"] = "Columns that are text, each with 'text' or the list of its levels.",
        };
        return schema;
    }

    private static Dictionary<string, string[]?> TextsIn(Node? types, string key) => types switch
    {
        null or NullNode => [],
        MapNode columns => columns.Entries.ToDictionary(column => column.Key, column => column.Value switch
        {
            ScalarNode { Text: "text" } => null,
            ListNode levels when levels.Items.All(level => level is ScalarNode) =>
                levels.Items.Select(level => ((ScalarNode)level).Text.Trim()).Distinct().ToArray(),
            _ => throw new SettingException($"{key}.{column.Key}", "expected 'text', or the list of its levels."),
        }),
        _ => throw new SettingException(key, "expected a block such as {id: text, size: [small, large]}."),
    };
}

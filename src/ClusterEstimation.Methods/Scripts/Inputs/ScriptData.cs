using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Scripts.Inputs;

/// <summary>One column as a series, or a whole table as an attachment.</summary>
[ReadBy(typeof(ScriptDataType))]
internal sealed record ScriptData(Series Series);

internal sealed class ScriptDataType : SettingType
{
    private static readonly string[] KeysOfOneSeries = ["from", "to", "divide_by", "transform", "scale"];

    public override string Expected => SeriesType.Block;

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var block = node as MapNode ?? throw Unexpected(node, key);
        bool Has(string name) => block[name] is not (null or NullNode);
        if (Has("sha256") || Has("column"))
            return new ScriptData(resolveSeries(block, key));
        return Array.Find(KeysOfOneSeries, Has) is { } other
            ? throw new SettingException($"{key}.{other}", "it applies to one series, so name that with 'column'. Without one, the script gets the whole table.")
            : new ScriptData(resolveSeries(block with { TablePart = TablePart.Whole }, key));
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data)
    {
        var series = ((ScriptData)value).Series;
        var written = new SeriesType().Write(series, key, data).AsObject();
        if (series.Attachment is not null)
            written.Remove("rows");
        return written;
    }

    public override JsonObject Schema() => new SeriesType().Schema();
}

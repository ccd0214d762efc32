using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

internal sealed class TextType : SettingType
{
    public override string Expected => "text";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) =>
        (node as ScalarNode)?.Text ?? throw Unexpected(node, key);

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => JsonValue.Create((string)value);

    // An editor sees the unquoted year in "to: 2010" as a number.
    public override JsonObject Schema() => new() { ["type"] = new JsonArray("string", "number") };
}

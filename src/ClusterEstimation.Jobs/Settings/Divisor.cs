using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>A data block's <c>divide_by</c>: a column of the same table, or else a series with a block of its own.</summary>
[ReadBy(typeof(DivisorType))]
internal sealed record Divisor(string? Column, SeriesSource? Source = null);

internal sealed class DivisorType : SettingType
{
    private static readonly string[] KeysOfTheRatio = ["divide_by", "bridge", "transform", "scale"];

    private static List<Field> Fields => [.. SeriesType.Source.Fields.Where(key => !KeysOfTheRatio.Contains(key.Name))];

    public override string Expected => "text, or a block that names a file";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        if (node is not MapNode block)
            return new Divisor((node as ScalarNode)?.Text ?? throw Unexpected(node, key));
        RecordType.RefuseUnknownKeys(block, key, Fields.ConvertAll(field => field.Name));
        return new Divisor(null, (SeriesSource)SeriesType.Source.Read(block, key, null, resolveSeries));
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        value is Divisor { Source: { } source }
            ? SeriesType.Source.Write(source, key, data)
            : JsonValue.Create(((Divisor)value).Column!);

    public override JsonObject Schema() =>
        new() { ["anyOf"] = new JsonArray(new TextType().Schema(), RecordType.SchemaOf(Fields)) };
}

using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

internal sealed class GridType(NumberType point) : SettingType
{
    private static readonly string[] RangeKeys = ["from", "to", "points"];
    private static readonly NumberType Count = new(typeof(int), new SettingAttribute("") { AtLeast = 1, AtMost = Grid.MaxPoints });

    public override string Expected => $"a range {{from, to, points}}, a list or one number{(point.Limits == "" ? "" : $", {point.Limits}")}";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        if (node is MapNode block)
            RecordType.RefuseUnknownKeys(block, key, RangeKeys);
        try
        {
            return node switch
            {
                MapNode range => ReadRange(range, key, defaultValue is Grid { IsRange: true } grid ? grid : null),
                ListNode list => Grid.Of(list.Items.Select(item => point.Read(item, key))),
                _ => Grid.Of(point.Read(node, key)),
            };
        }
        catch (InputException error) when (error is not SettingException)
        {
            throw new SettingException(key, error.Message);
        }
    }

    public override void Check(object value, string key)
    {
        point.Check(((Grid)value).Points[0], key);
        point.Check(((Grid)value).Points[^1], key);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => value switch
    {
        Grid { IsRange: true, Points: var points } => new JsonObject { ["from"] = points[0], ["to"] = points[^1], ["points"] = points.Length },
        _ => new JsonArray([.. ((Grid)value).Points.Select(x => JsonValue.Create(x))]),
    };

    public override JsonObject Schema() => new()
    {
        ["anyOf"] = new JsonArray(
            point.Schema(),
            new JsonObject { ["type"] = "array", ["items"] = point.Schema(), ["minItems"] = 1, ["uniqueItems"] = true },
            new JsonObject
            {
                ["type"] = "object",
                ["properties"] = new JsonObject { ["from"] = point.Schema(), ["to"] = point.Schema(), ["points"] = Count.Schema() },
                ["additionalProperties"] = false,
            }),
    };

    private Grid ReadRange(MapNode range, string key, Grid? fallback)
    {
        double Part(string name, NumberType type, double? otherwise) => range[name] is { } node
            ? type.Read(node, $"{key}.{name}")
            : otherwise ?? throw new SettingException(key, $"a range needs from, to and points; '{name}' is missing.");
        return Grid.Range(
            Part("from", point, fallback?.Points[0]), Part("to", point, fallback?.Points[^1]), (int)Part("points", Count, fallback?.Points.Length));
    }
}

using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>A block whose keys the user chooses, such as values by parameter. Their order means nothing.</summary>
internal sealed class MapType<T>(SettingType item) : SettingType
    where T : notnull
{
    public override string Expected => $"a block of names, each with {item.Expected}";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) =>
        (node as MapNode ?? throw Unexpected(node, key)).Entries.Where(entry => entry.Value is not NullNode || !char.IsAsciiLetter(entry.Key.FirstOrDefault()))
        .ToDictionary(entry => entry.Key, entry => (T)item.Read(entry.Value, $"{key}.{entry.Key}", null, resolveSeries));

    public override void Check(object value, string key)
    {
        foreach (var (name, element) in Entries(value))
            item.Check(element, $"{key}.{name}");
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        new JsonObject(Entries(value).Select(entry => KeyValuePair.Create<string, JsonNode?>(entry.Key, item.Write(entry.Value, $"{key}.{entry.Key}", data))));

    public override JsonObject Schema() => new() { ["type"] = "object", ["additionalProperties"] = item.Schema() };

    private static IOrderedEnumerable<KeyValuePair<string, T>> Entries(object value) =>
        ((IReadOnlyDictionary<string, T>)value).OrderBy(entry => entry.Key, StringComparer.Ordinal);
}

using System.Collections;
using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>A list, which may be written as its one item.</summary>
internal sealed class ListType(Type itemType, SettingType item) : SettingType
{
    public SettingType Item => item;

    public override string Expected => $"a list, each {item.Expected}";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var nodes = (node as ListNode)?.Items ?? [node];
        var values = Array.CreateInstance(itemType, nodes.Count);
        for (var i = 0; i < nodes.Count; i++)
            values.SetValue(item.Read(nodes[i], key, null, resolveSeries), i);
        return values;
    }

    public override void Check(object value, string key)
    {
        foreach (var element in (IEnumerable)value)
            item.Check(element, key);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        new JsonArray([.. ((IEnumerable)value).Cast<object>().Select(element => item.Write(element, key, data))]);

    public override JsonObject Schema() =>
        new() { ["anyOf"] = new JsonArray(item.Schema(), new JsonObject { ["type"] = "array", ["items"] = item.Schema() }) };
}

using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>Keeps the rows that have one of these texts in a column.</summary>
internal sealed record RowCondition(string Column, IReadOnlyList<string> Values);

/// <summary>A data block's <c>where</c>. A row must meet all the conditions.</summary>
[ReadBy(typeof(RowConditionsType))]
internal sealed record RowConditions(IReadOnlyList<RowCondition> All);

internal sealed class RowConditionsType : SettingType
{
    private readonly ListType _texts = new(typeof(string), new TextType());

    public override string Expected => "a block of columns, each with text or a list";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        // The dot in a name such as Country.Name makes a block of it under --set and vary.
        IEnumerable<RowCondition> Conditions(string column, Node value) => value switch
        {
            NullNode => [],
            MapNode inner => inner.Entries.SelectMany(entry => Conditions($"{column}.{entry.Key}", entry.Value)),
            ListNode { Items.Count: 0 } => throw new SettingException($"{key}.{column}", "the list is empty."),
            _ => [new(column, (string[])_texts.Read(value, $"{key}.{column}", null, resolveSeries))],
        };

        var block = node as MapNode ?? throw Unexpected(node, key, " Write it as {geo: DE}.");
        return new RowConditions([.. block.Entries.SelectMany(entry => Conditions(entry.Key, entry.Value))]);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => new JsonArray(
        [.. ((RowConditions)value).All.Select(one => new JsonObject { [one.Column] = _texts.Write(one.Values, key, data) })]);

    public override JsonObject Schema() => new() { ["type"] = "object" };
}

using System.Globalization;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Models.Language;

/// <summary>A model's block as it was written, before any expression in it is read.</summary>
internal static class ModelText
{
    /// <summary>
    /// Blocks merge key by key, an empty value removes a key, and anything else replaces what was there.
    /// </summary>
    public static MapNode Merge(MapNode origin, MapNode changes)
    {
        var entries = new OrderedDictionary<string, MapEntry>();
        foreach (var entry in origin.Entries)
            entries.Add(entry.Key, entry);

        foreach (var change in changes.Entries)
        {
            if (change.Value is NullNode)
                entries.Remove(change.Key);
            else if (entries.GetValueOrDefault(change.Key)?.Value is MapNode before && change.Value is MapNode after)
                entries[change.Key] = change with { Value = Merge(before, after) };
            else
                entries[change.Key] = change;
        }

        return new MapNode(changes.Place, [.. entries.Values]);
    }

    /// <summary>Refuses a list or block that is too long, or in which YAML has cut an expression in two.</summary>
    public static void CheckCollections(Node node, string key)
    {
        if (node is ListNode list)
        {
            CheckCollection(list, key, list.Items.Count, [.. list.Items]);
            foreach (var item in list.Items)
                CheckCollections(item, key);
        }
        else if (node is MapNode block)
        {
            var keysAndValues = block.Entries.SelectMany(one => new[] { new ScalarNode(one.KeyPlace, one.Key), one.Value });
            CheckCollection(block, key, block.Entries.Count, [.. keysAndValues]);
            foreach (var entry in block.Entries)
                CheckCollections(entry.Value, $"{key}.{entry.Key}");
        }
    }

    public static JsonNode? ToJson(Node? node) => node switch
    {
        MapNode block => new JsonObject(block.Entries.Select(one => KeyValuePair.Create(one.Key, ToJson(one.Value)))),
        ListNode list => new JsonArray([.. list.Items.Select(ToJson)]),
        ScalarNode { Text: "true" or "false" } flag => flag.Text == "true",
        ScalarNode scalar => NumberIn(scalar.Text) is { } number ? number : (JsonNode)scalar.Text,
        _ => null,
    };

    private static void CheckCollection(Node collection, string key, int entries, List<Node> parts)
    {
        if (entries > ModelLimits.Entries)
        {
            throw collection.Place.Error(
                $"{key}: a list or block of a model may have at most {ModelLimits.Entries} entries.");
        }

        var cut = parts.FindIndex(part => OpenBrackets(part) > 0);
        if (cut < 0)
            return;
        var restOfLine = parts.Skip(cut).Where(part => part.Place.Line == parts[cut].Place.Line);
        if (restOfLine.Any(part => OpenBrackets(part) < 0))
        {
            throw parts[cut].Place.Error(
                $"{key}: YAML split this expression at a comma, after {parts[cut].Shown}. "
                + "Put it in quotes, or write each entry on a line of its own.");
        }
    }

    private static int OpenBrackets(Node part) =>
        part is ScalarNode { Text: var text } ? text.Count('(') - text.Count(')') : 0;

    private static double? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var x) && double.IsFinite(x) ? x : null;
}

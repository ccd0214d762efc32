using System.Text.Json;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>Reads JSON that anyone may have sent, so that every fault in it is an <see cref="InputException"/>.</summary>
internal static class SubmittedJson
{
    public static readonly Place Submitted = new("The submitted job");

    public static JsonDocument Parse(ReadOnlyMemory<byte> package)
    {
        try
        {
            return JsonDocument.Parse(package, new JsonDocumentOptions { MaxDepth = YamlReader.MaxDepth + 4, AllowDuplicateProperties = false });
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Submitted.Error($"it is not valid JSON. {error.Message}");
        }
    }

    public static JsonElement Member(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var member)
            ? Expect(member, name, kind)
            : throw Submitted.Error($"it lacks {Wording.Quote(name)}. Send job files with 'clest submit', which packs their data.");

    public static JsonElement Expect(JsonElement element, string name, JsonValueKind kind) =>
        element.ValueKind == kind ? element : throw Submitted.Error($"{Wording.Quote(name)} has a JSON {element.ValueKind} in place of a {kind}.");

    // JSON text is decoded, and found to be malformed, only when it is asked for.
    public static string Text(Func<string?> decode)
    {
        try
        {
            return decode() ?? "";
        }
        catch (InvalidOperationException)
        {
            throw Submitted.Error("it holds text that is not valid Unicode.");
        }
    }

    public static Node ToNode(JsonElement element, ref int values)
    {
        if (++values > YamlReader.MaxValues)
            throw Submitted.Error($"its settings hold more than {YamlReader.MaxValues:N0} values.");
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                var entries = new List<MapEntry>();
                foreach (var member in element.EnumerateObject())
                    entries.Add(new MapEntry(Text(() => member.Name), Submitted, ToNode(member.Value, ref values)));
                return new MapNode(Submitted, entries);
            case JsonValueKind.Array:
                var items = new List<Node>();
                foreach (var item in element.EnumerateArray())
                    items.Add(ToNode(item, ref values));
                return new ListNode(Submitted, items);
            case JsonValueKind.Null:
                return new NullNode(Submitted);
            default:
                return new ScalarNode(Submitted, element.ValueKind == JsonValueKind.String ? Text(element.GetString) : element.GetRawText());
        }
    }
}

using System.Text.Json;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>Reads JSON that anyone may have sent, so that every fault in it is an <see cref="InputException"/>.</summary>
internal static class SubmittedJson
{
    private const int MaxDepth = YamlReader.MaxDepth + 4;

    public static readonly Place Submitted = new("The submitted job");

    public static JsonDocument Parse(ReadOnlyMemory<byte> package)
    {
        try
        {
            RefuseTooManyValues(package.Span);
            return JsonDocument.Parse(
                package, new JsonDocumentOptions { MaxDepth = MaxDepth, AllowDuplicateProperties = false });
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

    public static Node ToNode(JsonElement element)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                var entries = new List<MapEntry>();
                foreach (var member in element.EnumerateObject())
                    entries.Add(new MapEntry(Text(() => member.Name), Submitted, ToNode(member.Value)));
                return new MapNode(Submitted, entries);
            case JsonValueKind.Array:
                var items = new List<Node>();
                foreach (var item in element.EnumerateArray())
                    items.Add(ToNode(item));
                return new ListNode(Submitted, items);
            case JsonValueKind.Null:
                return new NullNode(Submitted);
            case JsonValueKind.String:
                return new ScalarNode(Submitted, Text(element.GetString)) { IsQuoted = true };
            default:
                return new ScalarNode(Submitted, element.GetRawText());
        }
    }

    /// <summary>
    /// Counts all but the data's lists before anything is built, since a parsed value takes many times its text.
    /// </summary>
    private static void RefuseTooManyValues(ReadOnlySpan<byte> package)
    {
        // Besides its settings, a design has its labels and the names of its data.
        const int MaxValues = 2 * JobSize.MaxSettingValues;
        var json = new Utf8JsonReader(package, new JsonReaderOptions { MaxDepth = MaxDepth });
        var (all, inDesign, isData, isCampaign) = (0, 0, false, false);
        while (json.Read())
        {
            if (json is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 })
                (isData, isCampaign, inDesign) = (json.ValueTextEquals("data"u8), json.ValueTextEquals("designs"u8), 0);
            else if (isCampaign && json.CurrentDepth <= 3)
                inDesign = 0;

            var isValue =
                json.TokenType is not (JsonTokenType.PropertyName or JsonTokenType.EndArray or JsonTokenType.EndObject);
            var isObservation = isData
                && json is { CurrentDepth: 4, TokenType: JsonTokenType.Number or JsonTokenType.String };
            if (isValue && !isObservation && (++all > MaxValues || ++inDesign > YamlReader.MaxValues))
                throw Submitted.Error(
                    "its settings hold more than " +
                    $"{(all > MaxValues ? JobSize.MaxSettingValues : YamlReader.MaxValues):N0} values.");
        }
    }
}

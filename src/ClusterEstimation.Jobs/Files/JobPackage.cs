using System.Buffers;
using System.Text.Json;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>A job with its numbers as one JSON document: what crosses the network. It names no file, so it can make no node read one.</summary>
internal static class JobPackage
{
    private const int Format = 1;
    private static readonly Place Submitted = new("The submitted job");

    public static byte[] Pack(Job job)
    {
        var data = new OrderedDictionary<string, Series>();
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WritePropertyName("job");
            job.Describe(data).WriteTo(json);
            json.WriteStartObject("data");
            foreach (var (key, series) in data)
                WriteSeries(json, key, series);
            json.WriteEndObject();
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    /// <exception cref="InputException">The bytes are not a package, or the job in it is not valid.</exception>
    public static Job Unpack(ReadOnlyMemory<byte> package, MethodCatalogue catalogue)
    {
        using var document = Parse(package);
        var root = document.RootElement;
        if (Member(root, "format", JsonValueKind.Number).GetRawText() != $"{Format}")
            throw Submitted.Error($"its format is not {Format}, the one that this node reads. Use the same version of clest on both sides.");

        var job = Member(root, "job", JsonValueKind.Object);
        var values = 0;
        return JobBinder.Bind((MapNode)ToNode(job, ref values), catalogue, (block, key) =>
        {
            var series = ReadSeries(Member(Member(root, "data", JsonValueKind.Object), key, JsonValueKind.Object));
            return (block as MapNode)?["sha256"] is ScalarNode digest && digest.Text == series.Digest
                ? series
                : throw new SettingException(key, "its sha256 is not that of the numbers sent with it.");
        });
    }

    private static void WriteSeries(Utf8JsonWriter json, string key, Series series)
    {
        json.WriteStartObject(key);
        json.WriteString("name", series.Name);
        json.WriteStartArray("values");
        foreach (var value in series.Values)
            json.WriteNumberValue(value);
        json.WriteEndArray();
        json.WriteStartArray("periods");
        foreach (var period in series.Periods)
            json.WriteStringValue(period);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static Series ReadSeries(JsonElement series) => new(
        Member(series, "values", JsonValueKind.Array).EnumerateArray().Select(value => Expect(value, "values", JsonValueKind.Number).GetDouble()),
        Text(Member(series, "name", JsonValueKind.String).GetString),
        Member(series, "periods", JsonValueKind.Array).EnumerateArray().Select(period => Text(Expect(period, "periods", JsonValueKind.String).GetString)));

    private static JsonDocument Parse(ReadOnlyMemory<byte> package)
    {
        try
        {
            return JsonDocument.Parse(package, new JsonDocumentOptions { MaxDepth = YamlReader.MaxDepth + 2, AllowDuplicateProperties = false });
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Submitted.Error($"it is not valid JSON. {error.Message}");
        }
    }

    private static JsonElement Member(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var member)
            ? Expect(member, name, kind)
            : throw Submitted.Error($"it lacks {Wording.Quote(name)}. Send job files with 'clest submit', which packs their data.");

    private static JsonElement Expect(JsonElement element, string name, JsonValueKind kind) =>
        element.ValueKind == kind ? element : throw Submitted.Error($"{Wording.Quote(name)} has a JSON {element.ValueKind} in place of a {kind}.");

    // JSON text is decoded, and found to be malformed, only when it is asked for.
    private static string Text(Func<string?> decode)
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

    private static Node ToNode(JsonElement element, ref int values)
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

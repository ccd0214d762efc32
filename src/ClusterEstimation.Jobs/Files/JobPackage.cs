using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Studies;
using static ClusterEstimation.Jobs.Files.SubmittedJson;

namespace ClusterEstimation.Jobs.Files;

/// <summary>A job with its numbers as one JSON document: what crosses the network. It names no file, so it can make no node read one.</summary>
internal static class JobPackage
{
    public const int MaxBytes = 256 << 20;

    private const int Format = 1;

    /// <summary>One design is <c>job</c>. A campaign's are <c>designs</c>, and <c>vary</c> names its keys. Data that designs share travel once.</summary>
    /// <exception cref="InputException">It would pass <see cref="MaxBytes"/>.</exception>
    public static byte[] Pack(Job job)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            if (job.Varied.Count > 0)
            {
                WriteCampaign(json, job);
            }
            else
            {
                var own = new OrderedDictionary<string, Series>();
                json.WritePropertyName("job");
                job.Designs[0].Describe(own).WriteTo(json);
                WriteData(json, own);
            }

            if (job.Earlier is { } earlier)
                json.WriteBase64String("earlier", earlier.Encode());
            json.WriteEndObject();
            RefuseIfTooLarge(json);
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

        var data = new Dictionary<string, Series>();
        Series Named(string name) => data.TryGetValue(name, out var known)
            ? known
            : data[name] = ReadSeries(Member(Member(root, "data", JsonValueKind.Object), name, JsonValueKind.Object));
        Design Bind(JsonElement holder, JobSize size, Func<string, string> nameOfData)
        {
            var settings = (MapNode)ToNode(Member(holder, "job", JsonValueKind.Object));
            var design = BindDesign(settings, catalogue, key => Named(nameOfData(key)));
            JobBinder.Placed(settings, () => size.Add(design, design.Describe()));
            return design;
        }

        if (!root.TryGetProperty("designs", out var designs))
        {
            var only = Bind(root, new JobSize(designs: 1, varied: 0), key => key);
            return new Job([only], varied: [], ReadEarlier(root, only.Method));
        }

        List<string> varied = [.. ReadTexts(root, "vary")];
        if (Expect(designs, "designs", JsonValueKind.Array).GetArrayLength() is 0 or > Variation.MaxDesigns)
            throw Submitted.Error($"a campaign has from 1 to {Variation.MaxDesigns:N0} designs.");
        var total = new JobSize(designs.GetArrayLength(), varied.Count);
        List<Design> bound = [.. designs.EnumerateArray().Select(design =>
            Bind(design, total, key =>
                Text(Member(Member(design, "data", JsonValueKind.Object), key, JsonValueKind.String).GetString)) with
            {
                Labels = [.. Member(design, "labels", JsonValueKind.Array).EnumerateArray().Select(ReadLabel)],
            })];
        return varied.Count > 0 && bound.TrueForAll(design => design.Method == bound[0].Method && design.Labels.Count == varied.Distinct().Count())
            ? new Job(bound, [.. varied.Distinct()], ReadEarlier(root, bound[0].Method))
            : throw Submitted.Error("its designs must have one method, and a label for each varied key.");
    }

    /// <summary>
    /// Binds one design alone, from the JSON of its <see cref="Design.Describe"/> and its data by key.
    /// </summary>
    public static Design UnpackDesign(string description, MethodCatalogue catalogue, Func<string, Series> data)
    {
        using var document = JsonDocument.Parse(description);
        return BindDesign((MapNode)ToNode(document.RootElement), catalogue, data);
    }

    private static Design BindDesign(MapNode settings, MethodCatalogue catalogue, Func<string, Series> data)
    {
        if (settings[Variation.Block] is not null)
            throw Submitted.Error(
                "it has 'vary' among its settings. Send job files with 'clest submit', which lists their designs.");
        return JobBinder.BindDesign(settings, catalogue, (block, key) =>
        {
            var series = data(key);
            return (block as MapNode)?["sha256"] is ScalarNode digest && digest.Text == series.Digest
                ? series
                : throw new SettingException(key, "its sha256 is not that of the numbers sent with it.");
        });
    }

    private static void RefuseIfTooLarge(Utf8JsonWriter json)
    {
        if (json.BytesCommitted + json.BytesPending > MaxBytes)
        {
            throw new InputException(
                $"With its data the job is over {MaxBytes >> 20} MiB, which is the limit. " +
                "Use fewer rows or columns under data, or split the campaign into several jobs.");
        }
    }

    private static void WriteCampaign(Utf8JsonWriter json, Job job)
    {
        var shared = new OrderedDictionary<Series, string>();
        WriteTexts(json, "vary", job.Varied);
        json.WriteStartArray("designs");
        foreach (var design in job.Designs)
        {
            var (own, names) = (new OrderedDictionary<string, Series>(), new JsonObject());
            var settings = design.Describe(own);
            foreach (var (key, series) in own)
            {
                shared.TryAdd(series, $"{shared.Count}");
                names[key] = shared[series];
            }

            new JsonObject { ["labels"] = new JsonArray([.. design.Labels.Select(DatumJson.Write)]), ["job"] = settings, ["data"] = names }.WriteTo(json);
            RefuseIfTooLarge(json);
        }

        json.WriteEndArray();
        WriteData(json, shared.Select(entry => KeyValuePair.Create(entry.Value, entry.Key)));
    }

    private static Datum ReadLabel(JsonElement label) => label.ValueKind is JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False
        ? DatumJson.Read(label)
        : Text(Expect(label, "labels", JsonValueKind.String).GetString);

    private static ReplicationArchive? ReadEarlier(JsonElement root, Method method)
    {
        if (!root.TryGetProperty("earlier", out var earlier))
            return null;
        try
        {
            var archive = ReplicationArchive.Decode(Expect(earlier, "earlier", JsonValueKind.String).TryGetBytesFromBase64(out var bytes) ? bytes : []);

            // All the nodes that work on a job have one fingerprint, so all decide alike.
            return archive.Fingerprint == Fingerprints.Of(method) ? archive : null;
        }
        catch (InvalidDataException error)
        {
            throw Submitted.Error(error.Message);
        }
    }

    private static void WriteData(Utf8JsonWriter json, IEnumerable<KeyValuePair<string, Series>> data)
    {
        json.WriteStartObject("data");
        foreach (var (key, series) in data)
        {
            WriteSeries(json, key, series);
            RefuseIfTooLarge(json);
        }

        json.WriteEndObject();
    }

    private static void WriteSeries(Utf8JsonWriter json, string key, Series series)
    {
        json.WriteStartObject(key);
        json.WriteString("name", series.Name);
        if (series.Attachment is { } bytes)
        {
            json.WriteBase64String("bytes", bytes);
        }
        else if (series.IsTableColumn)
        {
            // JSON has no number for a gap, and a million rows are slow to write as text.
            json.WriteBase64String("doubles", MemoryMarshal.AsBytes(series.Values.AsSpan()));
        }
        else
        {
            json.WriteStartArray("values");
            foreach (var value in series.Values)
                json.WriteNumberValue(value);
            json.WriteEndArray();
        }

        WriteTexts(json, "periods", series.Periods);
        if (series.Doubts.Count > 0)
            WriteTexts(json, "doubts", series.Doubts);
        json.WriteEndObject();
    }

    private static void WriteTexts(Utf8JsonWriter json, string key, IEnumerable<string> texts)
    {
        json.WriteStartArray(key);
        foreach (var text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    private static Series ReadSeries(JsonElement series)
    {
        var name = Text(Member(series, "name", JsonValueKind.String).GetString);
        List<string> doubts = series.TryGetProperty("doubts", out _) ? [.. ReadTexts(series, "doubts")] : [];
        byte[]? Packed(string key) => !series.TryGetProperty(key, out var packed) ? null
            : Expect(packed, key, JsonValueKind.String).TryGetBytesFromBase64(out var bytes) ? bytes
            : throw Submitted.Error($"its '{key}' are not base64.");
        if (Packed("bytes") is { } attachment)
            return Series.Attached(name, attachment, doubts);
        if (Packed("doubles") is { } doubles)
            return Series.TableColumn(MemoryMarshal.Cast<byte, double>(doubles).ToArray(), name, doubts);

        var values = Member(series, "values", JsonValueKind.Array).EnumerateArray()
            .Select(value => Expect(value, "values", JsonValueKind.Number).GetDouble());
        return new Series(values, name, ReadTexts(series, "periods")) { Doubts = doubts };
    }

    private static IEnumerable<string> ReadTexts(JsonElement holder, string key) =>
        Member(holder, key, JsonValueKind.Array).EnumerateArray().Select(text => Text(Expect(text, key, JsonValueKind.String).GetString));
}

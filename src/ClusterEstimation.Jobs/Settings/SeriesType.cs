using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>Data: written by the user as a <see cref="SeriesSource"/>, and by us as a digest of the numbers.</summary>
internal sealed class SeriesType : SettingType
{
    public const string Block = "a block that names a file";

    public static RecordType Source => RecordType.Of(typeof(SeriesSource));

    public override string Expected => Block;

    /// <summary>
    /// Whether no role may have this name. Under the name of a later key, such as <c>by</c>, the role wins.
    /// </summary>
    public static bool IsReserved(string name) => Source.Fields.Any(key => key.Name == name && !key.IsAdded);

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) => resolveSeries(node, key);

    public override void Check(object value, string key)
    {
        if (value is Series { IsTableColumn: true } or Series { Attachment: not null })
            throw new SettingException(key, "this method takes a series with no gaps, and not a column of a table.");
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data)
    {
        var series = (Series)value;
        data?.Add(key, series);
        return new JsonObject { ["rows"] = series.Values.Length, ["sha256"] = series.Digest };
    }

    public override JsonObject Schema()
    {
        var schema = Source.Schema();
        var column = schema["properties"]!["column"]!;
        column["type"] = new JsonArray([.. (column["type"] as JsonArray)?.Select(type => type!.DeepClone()) ?? [column["type"]!.DeepClone()], "array"]);
        return schema;
    }
}

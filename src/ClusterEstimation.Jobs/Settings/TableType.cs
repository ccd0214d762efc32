using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary><see cref="TableData"/>: written by the user as one data block, and by us as a digest for each column.</summary>
internal sealed class TableType : SettingType
{
    public const string Unit = "unit";

    private static readonly string[] KeysOfOneSeries = ["column", "divide_by", "bridge", "transform", "scale", "time"];

    /// <summary>The keys that a user writes.</summary>
    public static IReadOnlyList<Field> Fields { get; } =
    [
        SeriesType.Source.Fields[0],
        .. RecordType.Of(typeof(PanelKeys)).Fields,
        .. SeriesType.Source.Fields.Skip(1).Where(key => !KeysOfOneSeries.Contains(key.Name)),
    ];

    public override string Expected => SeriesType.Block;

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var (block, request) = (node as MapNode ?? throw Unexpected(node, key), (TableRequest)defaultValue!);
        var isDigests = block["file"] is null && block[Word(ColumnRole.Numbers)] is MapNode;
        if (!isDigests)
        {
            RecordType.RefuseUnknownKeys(block, key, [.. Fields.Select(field => field.Name)]);
            if (block[Unit] is { } unit and not NullNode)
                request = request with { Unit = (string)new TextType().Read(unit, $"{key}.{Unit}", null, resolveSeries) };
        }

        Series Column(ColumnRole role, string name) => isDigests
            ? resolveSeries((block[Word(role)] as MapNode)?[name] ?? block, $"{key}.{Word(role)}.{name}")
            : resolveSeries(block.Without(Unit) with { TablePart = new(request, role, name) }, key);
        Series? Optional(ColumnRole role) => !isDigests ? Column(role, "") is { Values.IsEmpty: false } read ? read : null
            : block[Word(role)] is MapNode digest ? resolveSeries(digest, $"{key}.{Word(role)}")
            : null;
        return new TableData(
            request.Numbers.ToDictionary(name => name, name => Column(ColumnRole.Numbers, name)),
            request.Groups.ToDictionary(name => name, name => Column(ColumnRole.Groups, name)),
            Optional(ColumnRole.Unit),
            Optional(ColumnRole.Time));
    }

    public override void Check(object value, string key)
    {
        var data = (TableData)value;
        if (data.All.Any(column => column.Values.Length != data.Rows))
            throw new SettingException(key, "its columns differ in length.");
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data)
    {
        JsonNode? Digest(Series? series, string path) => series is null ? null : new SeriesType().Write(series, $"{key}.{path}", data);
        JsonObject Digests(IReadOnlyDictionary<string, Series> columns, ColumnRole role) => new(columns
            .OrderBy(column => column.Key, StringComparer.Ordinal)
            .Select(column => KeyValuePair.Create(column.Key, Digest(column.Value, $"{Word(role)}.{column.Key}"))));

        var table = (TableData)value;
        return new JsonObject
        {
            [Word(ColumnRole.Numbers)] = Digests(table.Numbers, ColumnRole.Numbers),
            [Word(ColumnRole.Groups)] = Digests(table.Groups, ColumnRole.Groups),
            [Word(ColumnRole.Unit)] = Digest(table.Unit, Word(ColumnRole.Unit)),
            [Word(ColumnRole.Time)] = Digest(table.Time, Word(ColumnRole.Time)),
        };
    }

    public override JsonObject Schema() => RecordType.SchemaOf(Fields);

    private static string Word(ColumnRole role) => ChoiceType.Word(role);

    private sealed record PanelKeys
    {
        [Setting("The column of a panel's units, within which lags and Newey-West errors stay.", Example = "state")]
        public string? Unit { get; init; }

        [Setting("The column of periods, or none for file order. It is looked for only if lags or Newey-West errors need it.",
            Example = "year")]
        public string? Time { get; init; }
    }
}

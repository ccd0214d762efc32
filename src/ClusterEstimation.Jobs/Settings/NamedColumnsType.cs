using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>A settings record whose other settings decide which roles its data have.</summary>
internal interface INamesItsData
{
    IReadOnlyList<string> Roles { get; }
}

/// <summary>Series by role, for an <see cref="INamesItsData"/>. Each role names its column in one data block; a lone role may use <c>column</c>.</summary>
internal sealed class NamedColumnsType : SettingType
{
    /// <summary>The keys that a user writes, besides the roles.</summary>
    public static IReadOnlyList<Field> Fields { get; } =
        [.. SeriesType.Source.Fields, .. RecordType.Of(typeof(PanelKey)).Fields];

    public override string Expected => SeriesType.Block;

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var (block, roles) = (node as MapNode ?? throw Unexpected(node, key), (IReadOnlyList<string>)defaultValue!);
        if (block["file"] is null && roles.All(role => block[role] is MapNode))
        {
            var sent = roles.Concat(LongPanel.Places.Where(place => block[place] is MapNode));
            return new OrderedDictionary<string, Series>(
                sent.Select(role => KeyValuePair.Create(role, resolveSeries(block[role]!, $"{key}.{role}"))));
        }

        if (roles.Count == 0)
            throw new SettingException(key, "the model takes nothing from the data, so leave this out.");
        var isPanel = !roles.Contains(TableType.Unit) && block[TableType.Unit] is not (null or NullNode);
        var keys = isPanel ? TableType.Fields : Fields;
        RecordType.RefuseUnknownKeys(block, key, [.. keys.Select(field => field.Name).Union([DataRoles.Column]), .. roles]);
        bool Has(string name) => block[name] is not (null or NullNode);
        if (Has("column") && (roles.Count > 1 || Has(roles[0])))
            throw new SettingException($"{key}.column", $"leave it out, and name a column for each of {string.Join(", ", roles)}, as in '{roles[0]}: price'.");

        if (isPanel)
            return LongPanel.Read(block, key, roles, resolveSeries);

        var source = block.Without([.. roles, TableType.Unit]);
        if (roles.Count > 1)
            source = source with { Alongside = [.. roles.Select(role => DataRoles.BlockOf(source, block[role], role))] };
        Series Column(string role) => (Has("column") ? null : DataRoles.Read(source, block[role], role, roles.Count > 1, key, resolveSeries))
            ?? resolveSeries(source, key);
        try
        {
            return new OrderedDictionary<string, Series>(roles.Select(role => KeyValuePair.Create(role, Column(role))));
        }
        catch (RepeatedPeriodsException error)
        {
            throw new InputException($"{error.Message} If it is a panel, name its column of units with '{key}.unit'.");
        }
    }

    public override void Check(object value, string key)
    {
        if (((IReadOnlyDictionary<string, Series>)value).ContainsKey(LongPanel.Unit))
        {
            if (Columns(value).DistinctBy(one => one.Value.Values.Length).Count() > 1)
                throw new SettingException(key, "its columns differ in length.");
            return;
        }

        foreach (var (role, series) in Columns(value))
            new SeriesType().Check(series, $"{key}.{role}");
        DataRoles.RequireSameRows([.. Columns(value).Select(one => (one.Key, one.Value))], key);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        new JsonObject(
            Columns(value).Select(one => KeyValuePair.Create<string, JsonNode?>(one.Key, new SeriesType().Write(one.Value, $"{key}.{one.Key}", data))));

    public override JsonObject Schema()
    {
        var schema = RecordType.SchemaOf(Fields);
        schema["additionalProperties"] = new TextType().Schema();
        return schema;
    }

    private static IOrderedEnumerable<KeyValuePair<string, Series>> Columns(object value) =>
        ((IReadOnlyDictionary<string, Series>)value).OrderBy(one => one.Key, StringComparer.Ordinal);

    private sealed record PanelKey
    {
        [Setting("The column of a panel's units. Rows may then come in any order and have gaps, and are not transformed.",
            Example = "id")]
        public string? Unit { get; init; }
    }
}

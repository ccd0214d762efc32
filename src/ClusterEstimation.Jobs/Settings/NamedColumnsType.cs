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
    public override string Expected => SeriesType.Block;

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var (block, roles) = (node as MapNode ?? throw Unexpected(node, key), (IReadOnlyList<string>)defaultValue!);
        if (block["file"] is null && roles.All(role => block[role] is MapNode))
            return new OrderedDictionary<string, Series>(roles.Select(role => KeyValuePair.Create(role, resolveSeries(block[role]!, $"{key}.{role}"))));

        RecordType.RefuseUnknownKeys(block, key, [.. SeriesType.Source.Fields.Select(field => field.Name), .. roles]);
        bool Has(string name) => block[name] is not (null or NullNode);
        if (Has("column") && (roles.Count > 1 || Has(roles[0])))
            throw new SettingException($"{key}.column", $"leave it out, and name a column for each of {string.Join(", ", roles)}, as in '{roles[0]}: price'.");

        var source = block.Without([.. roles]);
        Series Column(string role) => (Has("column") ? null : DataRoles.Read(source, block[role], role, roles.Count > 1, key, resolveSeries))
            ?? resolveSeries(source, key);
        return new OrderedDictionary<string, Series>(roles.Select(role => KeyValuePair.Create(role, Column(role))));
    }

    public override void Check(object value, string key)
    {
        foreach (var (role, series) in Columns(value))
            new SeriesType().Check(series, $"{key}.{role}");
        DataRoles.RequireSameRows([.. Columns(value).Select(one => (one.Key, one.Value))], key);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        new JsonObject(
            Columns(value).Select(one => KeyValuePair.Create<string, JsonNode?>(one.Key, new SeriesType().Write(one.Value, $"{key}.{one.Key}", data))));

    public override JsonObject Schema()
    {
        var schema = SeriesType.Source.Schema();
        schema["additionalProperties"] = new TextType().Schema();
        return schema;
    }

    private static IOrderedEnumerable<KeyValuePair<string, Series>> Columns(object value) =>
        ((IReadOnlyDictionary<string, Series>)value).OrderBy(one => one.Key, StringComparer.Ordinal);
}

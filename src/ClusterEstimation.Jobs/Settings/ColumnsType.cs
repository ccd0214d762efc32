using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary><see cref="DataColumns"/>: written by the user as one data block, and by us as a digest for each role.</summary>
internal sealed class ColumnsType(RecordType roles) : SettingType
{
    private const string Column = "column";

    public override string Expected => "a block that names a file";

    /// <summary>The keys that a user writes.</summary>
    public IReadOnlyList<Field> Fields =>
    [
        SeriesType.Source.Fields[0],
        .. roles.Fields.Select(role => role with { Type = new TextType(), Required = false, Default = role.Required ? role.Name : null }),
        .. SeriesType.Source.Fields.Skip(1).Where(key => key.Name != Column),
    ];

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var block = node as MapNode ?? throw Unexpected(node, key);
        if (block["file"] is null && roles.Fields.Any(role => block[role.Name] is MapNode))
            return roles.Read(block, key, defaultValue, resolveSeries);

        RecordType.RefuseUnknownKeys(block, key, [.. Fields.Select(field => field.Name)]);
        var source = block.Without([.. roles.Fields.Select(role => role.Name)]);
        var record = roles.Create();
        foreach (var role in roles.Fields)
        {
            var own = role.Property.IsDefined(typeof(UnitFreeAttribute), inherit: false) ? source.Without(["divide_by"]) : source;
            role.Property.SetValue(record, ReadRole(own, block[role.Name], role.Name, role.Required, key, resolveSeries));
        }

        return record;
    }

    public override void Check(object value, string key)
    {
        roles.Check(value, key);
        RequireSameRows(
            [.. from role in roles.Fields let series = role.Property.GetValue(value) where series is Series select (role.Name, (Series)series)], key);
    }

    /// <summary>Reads the column that a role names, by default its own name. Null if it is neither named, required nor there.</summary>
    public static Series? ReadRole(MapNode source, Node? column, string role, bool required, string key, SeriesResolver resolveSeries)
    {
        var named = column is NullNode ? null : column;
        try
        {
            return resolveSeries(source.With([Column], named ?? new ScalarNode(source.Place, role)), key);
        }
        catch (SettingException error) when (error.Key == $"{key}.{Column}")
        {
            return required || named is not null ? throw new SettingException($"{key}.{role}", error.Problem) : null;
        }
    }

    public static void RequireSameRows(IReadOnlyList<(string Role, Series Series)> columns, string key)
    {
        foreach (var (role, series) in columns.Skip(1))
        {
            var first = columns[0].Series;
            if (series.Values.Length != first.Values.Length || series.FirstLine != first.FirstLine || !series.Periods.SequenceEqual(first.Periods))
                throw new SettingException(
                    $"{key}.{role}", $"does not cover the same rows as {columns[0].Role}. Use 'from' and 'to' to keep the rows that both have.");
        }
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => roles.Write(value, key, data);

    public override JsonObject Schema() => RecordType.SchemaOf(Fields);
}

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
        var columns = new OrderedDictionary<Field, Series>();
        foreach (var role in roles.Fields)
        {
            var named = block[role.Name] is null or NullNode ? null : block[role.Name];
            try
            {
                columns[role] = resolveSeries(source.With([Column], named ?? new ScalarNode(block.Place, role.Name)), key);
            }
            catch (SettingException error) when (error.Key == $"{key}.{Column}")
            {
                if (role.Required || named is not null)
                    throw new SettingException($"{key}.{role.Name}", error.Problem);
            }
        }

        var record = roles.Create();
        foreach (var (role, series) in columns)
            role.Property.SetValue(record, series);
        return record;
    }

    public override void Check(object value, string key)
    {
        roles.Check(value, key);
        var present = roles.Fields.Select(role => (role.Name, Series: role.Property.GetValue(value) as Series)).Where(role => role.Series is not null).ToList();
        foreach (var (name, series) in present.Skip(1))
        {
            var first = present[0].Series!;
            if (series!.Values.Length != first.Values.Length || series.FirstLine != first.FirstLine || !series.Periods.SequenceEqual(first.Periods))
                throw new SettingException($"{key}.{name}",
                    $"does not cover the same rows as {present[0].Name}. Use 'from' and 'to' to keep the rows that both have.");
        }
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => roles.Write(value, key, data);

    public override JsonObject Schema() => RecordType.SchemaOf(Fields);
}

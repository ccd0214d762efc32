using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary><see cref="DataColumns"/>: written by the user as one data block, and by us as a digest for each role.</summary>
internal abstract class ColumnsType(RecordType roles, params string[] unusedKeys) : SettingType
{
    public override string Expected => SeriesType.Block;

    /// <summary>The keys that a user writes.</summary>
    public IReadOnlyList<Field> Fields =>
    [
        SeriesType.Source.Fields[0],
        .. Roles.Select(role => role with { Type = new TextType(), Required = false, Default = role.Required ? role.Name : null }),
        .. SeriesType.Source.Fields.Skip(1).Where(key =>
            key.Name != DataRoles.Column && !unusedKeys.Contains(key.Name) && Roles.All(role => role.Name != key.Name)),
    ];

    protected IReadOnlyList<Field> Roles => roles.Fields;

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var block = node as MapNode ?? throw Unexpected(node, key);
        if (block["file"] is null && Roles.Any(role => block[role.Name] is MapNode))
            return roles.Read(block, key, defaultValue, resolveSeries);

        RecordType.RefuseUnknownKeys(block, key, [.. Fields.Select(field => field.Name)]);
        var record = roles.Create();
        Fill(record, block, block.Without([.. Roles.Select(role => role.Name)]), key, resolveSeries);
        return record;
    }

    public override void Check(object value, string key)
    {
        roles.Check(value, key);
        CheckRows([.. from role in Roles let series = role.Property.GetValue(value) where series is Series select (role.Name, (Series)series)], key);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => roles.Write(value, key, data);

    public override JsonObject Schema() => RecordType.SchemaOf(Fields);

    /// <summary>Reads each role into the record. <paramref name="source"/> is the block without the roles' keys.</summary>
    protected abstract void Fill(object record, MapNode block, MapNode source, string key, SeriesResolver resolveSeries);

    protected abstract void CheckRows(List<(string Role, Series Series)> columns, string key);
}

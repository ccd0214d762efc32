namespace ClusterEstimation.Jobs.Settings;

/// <summary>See <see cref="PanelColumns"/>.</summary>
internal sealed class PanelColumnsType(RecordType roles) : ColumnsType(
    roles, "time", "divide_by", "bridge", "transform", "scale")
{
    protected override void Fill(object record, MapNode block, MapNode source, string key, SeriesResolver resolveSeries)
    {
        Node ColumnOf(Field role) => block[role.Name] is { } named and not NullNode ? named : new ScalarNode(block.Place, role.Name);
        var (value, period) = (Roles[0], Roles[1]);
        var valueColumn = (string)new TextType().Read(ColumnOf(value), $"{key}.{value.Name}", null, resolveSeries);
        source = source.With(["time"], ColumnOf(period)) with { PanelValue = valueColumn };
        List<Field> named = [.. Roles.Skip(2).Where(role => block[role.Name] is not (null or NullNode))];
        if (named.Count > 1)
            throw new SettingException($"{key}.{named[1].Name}", $"give either this or {named[0].Name}.");
        try
        {
            foreach (var role in Roles.Take(2).Concat(named.Count > 0 ? named : Roles.Skip(2)))
            {
                var series = DataRoles.Read(source, block[role.Name], role.Name, role.Required, key, resolveSeries);
                role.Property.SetValue(record, series);
                if (series is not null && !role.Required)
                    break;
            }
        }
        catch (SettingException error) when (error.Key == $"{key}.time")
        {
            throw new SettingException($"{key}.{period.Name}", error.Problem);
        }
    }

    protected override void CheckRows(List<(string Role, Series Series)> columns, string key)
    {
        if (columns.Exists(column => column.Series.Values.Length != columns[0].Series.Values.Length))
            throw new SettingException(key, "its columns differ in length.");
    }
}

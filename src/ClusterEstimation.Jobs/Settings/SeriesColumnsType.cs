namespace ClusterEstimation.Jobs.Settings;

/// <summary>Time series that cover the same rows.</summary>
internal sealed class SeriesColumnsType(RecordType roles) : ColumnsType(roles)
{
    protected override void Fill(object record, MapNode block, MapNode source, string key, SeriesResolver resolveSeries)
    {
        MapNode SourceOf(Field role) =>
            role.Property.IsDefined(typeof(UnitFreeAttribute), inherit: false)
                ? source.Without(["divide_by", "scale"])
                : source;
        bool IsWanted(Field role) => role.Required || block[role.Name] is not (null or NullNode);

        MapNode[] wanted = [.. Roles.Where(IsWanted).Select(role => DataRoles.BlockOf(SourceOf(role), block[role.Name], role.Name))];
        foreach (var role in Roles)
        {
            var own = SourceOf(role);
            role.Property.SetValue(record, IsWanted(role)
                ? DataRoles.Read(
                    own with { Alongside = wanted }, block[role.Name], role.Name, role.Required, key, resolveSeries)
                : ReadIfUsable(own, role.Name, (Series)Roles[0].Property.GetValue(record)!, key, resolveSeries));
        }
    }

    protected override void CheckRows(List<(string Role, Series Series)> columns, string key) => DataRoles.RequireSameRows(columns, key);

    /// <summary>A column that nobody asked for must not stop a job. A method that needs it says that it is missing, and naming it then shows why.</summary>
    private static Series? ReadIfUsable(MapNode source, string role, Series first, string key, SeriesResolver resolveSeries)
    {
        try
        {
            var series = DataRoles.Read(source, column: null, role, required: true, key, resolveSeries)!;
            DataRoles.RequireSameRows([("", first), (role, series)], key);
            return series;
        }
        catch (InputException)
        {
            return null;
        }
    }
}

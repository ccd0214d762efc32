namespace ClusterEstimation.Jobs.Settings;

/// <summary>Time series that cover the same rows.</summary>
internal sealed class SeriesColumnsType(RecordType roles) : ColumnsType(roles)
{
    protected override void Fill(object record, MapNode block, MapNode source, string key, SeriesResolver resolveSeries)
    {
        foreach (var role in Roles)
        {
            var own = role.Property.IsDefined(typeof(UnitFreeAttribute), inherit: false) ? source.Without(["divide_by", "scale"]) : source;
            role.Property.SetValue(record, !role.Required && block[role.Name] is (null or NullNode)
                ? ReadIfUsable(own, role.Name, (Series)Roles[0].Property.GetValue(record)!, key, resolveSeries)
                : DataRoles.Read(own, block[role.Name], role.Name, role.Required, key, resolveSeries));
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

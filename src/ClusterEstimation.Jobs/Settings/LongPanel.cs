namespace ClusterEstimation.Jobs.Settings;

/// <summary>Reads roles from a long panel, as columns of a table beside those of each row's unit and period.</summary>
internal static class LongPanel
{
    /// <summary>No role can have these names. There are no periods if the rows stand in order.</summary>
    public const string Unit = "_unit", Time = "_time";

    public static IReadOnlyList<string> Places { get; } = [Unit, Time];

    public static OrderedDictionary<string, Series> Read(
        MapNode block, string key, IReadOnlyList<string> roles, SeriesResolver resolveSeries)
    {
        string? Text(string name) => block[name] is { } node and not NullNode
            ? (string)new TextType().Read(node, $"{key}.{name}", null, resolveSeries)
            : null;

        var columns = roles.ToDictionary(role => role, role => Text(role) ?? Text(DataRoles.Column) ?? role);
        InputException Blame(string column, string problem) => new SettingException(
            Text(DataRoles.Column) is null ? roles.First(role => columns[role] == column) : DataRoles.Column, problem);
        var request = new TableRequest([.. columns.Values.Distinct()], Groups: [], NeedsTime: true, Blame);
        var table = (TableData)new TableType().Read(block.Without([.. roles, DataRoles.Column]), key, request, resolveSeries);

        var read = new OrderedDictionary<string, Series>(roles.Select(role => KeyValuePair.Create(role, table.Numbers[columns[role]])))
        {
            [Unit] = table.Unit!,
        };
        if (table.Time is { } time)
            read[Time] = time;
        return read;
    }
}

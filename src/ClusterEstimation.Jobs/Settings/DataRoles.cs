namespace ClusterEstimation.Jobs.Settings;

/// <summary>What every data block with several columns needs.</summary>
internal static class DataRoles
{
    public const string Column = "column";

    /// <summary>The block that reads the column which a role names, by default its own name.</summary>
    public static MapNode BlockOf(MapNode source, Node? column, string role) =>
        source.With([Column], column is null or NullNode ? new ScalarNode(source.Place, role) : column);

    /// <summary>Reads the column that a role names. Null if it is neither named, required nor there.</summary>
    public static Series? Read(MapNode source, Node? column, string role, bool required, string key, SeriesResolver resolveSeries)
    {
        var named = column is NullNode ? null : column;
        try
        {
            return resolveSeries(BlockOf(source, named, role), key);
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
            var startsAlike = !first.Periods.IsEmpty || series.FirstLine == first.FirstLine;
            if (series.Values.Length != first.Values.Length || !startsAlike || !series.Periods.SequenceEqual(first.Periods))
                throw new SettingException($"{key}.{role}", $"does not cover the same rows as {columns[0].Role}. {Mending(first, series)}");
        }
    }

    private static string Mending(Series one, Series other)
    {
        List<string> common = [.. one.Periods.Intersect(other.Periods)];
        string? Hole(Series series) => series.Periods.SkipWhile(period => period != common[0]).Take(common.Count).Except(common).FirstOrDefault();
        return common.Count == 0 ? "Keep only the rows that both have."
            : (Hole(one) ?? Hole(other)) is { } period ? $"Only one has a value in {period}. Fill in the other, or empty both."
            : $"Both have {common[0]} to {common[^1]}: keep those with 'from' and 'to'.";
    }
}

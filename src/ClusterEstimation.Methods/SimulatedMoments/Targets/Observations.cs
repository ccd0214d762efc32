using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Simulation;

namespace ClusterEstimation.Methods.SimulatedMoments.Targets;

/// <summary>A sample's rows, with its observed variables on them.</summary>
/// <param name="Layout">The rows.</param>
/// <param name="Columns">NaN marks a gap. There are none if only the sample's shape is known.</param>
internal sealed record Observations(Layout Layout, double[][] Columns)
{
    public const int MostRows = 1 << 22;

    /// <summary>Whether it has units, even if only one.</summary>
    public bool IsPanel { get; init; }

    /// <summary>The labels of a time series; empty if it has none.</summary>
    public IReadOnlyList<string> Periods { get; init; } = [];

    /// <summary>Those of a panel's file that have no unit, no period or no value.</summary>
    public int RowsDropped { get; init; }

    /// <summary>The rows that are no gap.</summary>
    public int Count => Columns.Length == 0
        ? Layout.Rows
        : Enumerable.Range(0, Layout.Rows).Count(row => Array.Exists(Columns, column => !double.IsNaN(column[row])));

    /// <param name="units">Null for one series.</param>
    /// <param name="size">The rows of each.</param>
    /// <param name="key">The setting to blame if that is too many.</param>
    public static Observations Shaped(int? units, int size, string key) => (long)(units ?? 1) * size <= MostRows
        ? new(Layout.Balanced(units ?? 1, size), []) { IsPanel = units is not null }
        : throw new SettingException(key, $"a panel may have at most {MostRows:N0} rows over all its units.");

    /// <param name="data">As the data block gives them.</param>
    /// <param name="names">The variables.</param>
    /// <param name="regressors">How many of the last of those are regressors. A unit runs from when it has them all.</param>
    /// <param name="key">That of the data block.</param>
    public static Observations Of(IReadOnlyDictionary<string, Series> data, IReadOnlyList<string> names, int regressors, string key)
    {
        if (!data.Keys.Except(LongPanel.Places).ToHashSet().SetEquals(names))
            throw new SettingException(key, $"needs just one series for each of {string.Join(", ", names)}.");
        double[][] columns = [.. names.Select(name => data[name].Values.ToArray())];
        if (!data.TryGetValue(LongPanel.Unit, out var units))
            return new(Layout.Balanced(1, columns[0].Length), columns) { Periods = data[names[0]].Periods };

        var places = Places(units, data.GetValueOrDefault(LongPanel.Time));
        bool CanBeAnEnd(int row) => regressors > 0
            ? columns[^regressors..].All(column => !double.IsNaN(column[row]))
            : Array.Exists(columns, column => !double.IsNaN(column[row]));
        var spans = places.GroupBy(place => place.Unit)
            .Select(unit => unit.SkipWhile(place => !CanBeAnEnd(place.Row)).Reverse()
                .SkipWhile(place => !CanBeAnEnd(place.Row)).Reverse().ToArray())
            .Where(unit => unit.Length > 0).ToList();
        var rows = spans.Sum(unit => unit[^1].Date - unit[0].Date + 1);
        return rows is > 0 and <= MostRows
            ? OnRows(spans, columns, (int)rows)
            : throw new SettingException(key,
                $"with the gaps inside its units, a panel may have from 1 to {MostRows:N0} rows, and not {rows:N0}.");
    }

    /// <summary>Without periods, each of a unit's rows follows the one before.</summary>
    private static IEnumerable<Place> Places(Series units, Series? periods) =>
        from row in Enumerable.Range(0, units.Values.Length)
        where double.IsFinite(units.Values[row] + (periods?.Values[row] ?? 0))
        group row by units.Values[row] into unit
        orderby unit.Key
        from place in unit.Select((row, i) => new Place(unit.Key, 1 + (long)(periods?.Values[row] ?? i), row))
            .OrderBy(place => place.Date)
        select place;

    private static Observations OnRows(List<Place[]> units, double[][] columns, int rows)
    {
        var (starts, spread) =
            (new int[units.Count + 1], Array.ConvertAll(columns, _ => Enumerable.Repeat(double.NaN, rows).ToArray()));
        foreach (var (unit, places) in units.Index())
        {
            foreach (var (_, date, row) in places)
            {
                for (var i = 0; i < columns.Length; i++)
                    spread[i][starts[unit] + (date - places[0].Date)] = columns[i][row];
            }

            starts[unit + 1] = starts[unit] + (int)(places[^1].Date - places[0].Date) + 1;
        }

        var panel = new Observations(new Layout([.. units.Select(unit => (int)unit[0].Date)], starts), spread) { IsPanel = true };
        return panel with { RowsDropped = columns[0].Length - panel.Count };
    }

    private readonly record struct Place(double Unit, long Date, int Row);
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>One column of a panel, whose rows may come in any order. Rows that lack the panel's value are left out.</summary>
internal static class PanelReader
{
    public static SeriesReading Read(SeriesSource source, string valueColumn)
    {
        var rows = Scan(source with { Column = valueColumn }, out var name);
        var kept = rows.FindAll(row => !double.IsNaN(row.Value));
        if (kept.Count == 0)
            throw new SettingException("column", $"every value of {Wording.Quote(name)} in the chosen rows of {source.File} is missing.");
        int[] lines = [.. kept.Select(row => row.Line)];
        if (source.Column == valueColumn)
        {
            string[] notes = kept.Count < rows.Count ? [$"Left out {rows.Count - kept.Count:N0} rows with no value of {Wording.Quote(name)}."] : [];
            return new(new Series(kept.Select(row => row.Value), name) { Lines = lines }, source.File, notes);
        }

        try
        {
            var periods = Scan(source with { Column = valueColumn, Time = source.Column, From = null, To = null }, out _).ToDictionary(row => row.Line);
            var own = Array.ConvertAll(lines, line => periods[line].Period);
            var labels = own[0].Kind == PeriodKind.Integer ? null : own.Select(period => period.ToString());
            return new(new Series(own.Select(period => (double)period.Number), source.Column!, labels) { Lines = lines }, source.File, []);
        }
        catch (SettingException error) when (error.Key == "time")
        {
            throw new SettingException("column", error.Problem);
        }
    }

    private static List<Observation> Scan(SeriesSource source, out string name)
    {
        using var file = new CsvRows(source.File);
        var scanner = new RowScanner(file, source);
        name = scanner.Name;
        return scanner.Scan();
    }
}

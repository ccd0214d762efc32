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
            var left = rows.Count - kept.Count;
            if (source.From is { } from && Period.Parse(from) is { Kind: PeriodKind.Integer, IsDate: true } && rows.TrueForAll(row => IsCount(row.Period)))
                throw new SettingException("from", $"{from} looks like a year, but the periods in {source.File} are counts such as {rows[0].Period}.");
            string[] notes = left > 0 ? [$"Left out {left:N0} {(left == 1 ? "row" : "rows")} with no value of {Wording.Quote(name)}."] : [];
            return new(new Series(kept.Select(row => row.Value), name) { Origin = (source.File, lines) }, source.File, notes);
        }

        try
        {
            var periods = Scan(source with { Column = valueColumn, Time = source.Column, From = null, To = null }, out _).ToDictionary(row => row.Line);
            var own = Array.ConvertAll(lines, line => periods[line].Period);
            foreach (var row in Enumerable.Range(0, own.Length).Where(row => source.Missing?.Contains(own[row].ToString()) == true).Take(1))
                throw new InputException(
                    $"{source.File}, line {lines[row]}: {own[row]} in column {Wording.Quote(source.Column!)} means missing. Remove the row.");
            var labels = own[0].Kind == PeriodKind.Integer ? null : own.Select(period => period.ToString());
            return new(new Series(own.Select(period => (double)period.Number), source.Column!, labels), source.File, []);
        }
        catch (SettingException error) when (error.Key == "time")
        {
            throw new SettingException("column", error.Problem);
        }
    }

    /// <summary>Whether a period could be 4 or 12 times a year.</summary>
    private static bool IsCount(Period period) => period is { Kind: PeriodKind.Integer, Number: >= 6000 };

    private static List<Observation> Scan(SeriesSource source, out string name)
    {
        using var file = new CsvRows(source.File);
        var scanner = new RowScanner(file, source);
        name = scanner.Name;
        return scanner.Scan();
    }
}

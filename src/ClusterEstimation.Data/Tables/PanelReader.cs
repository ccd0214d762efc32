using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Tables;

/// <summary>One column of a panel, whose rows may come in any order. Rows that lack the panel's value are left out.</summary>
internal static class PanelReader
{
    public static SeriesReading Read(FoundTable table, SeriesSource source)
    {
        var values = new ChosenColumns(table, source with { Column = source.PanelValue }).Scan();
        values.RequireAValue();
        var kept = values.Rows.FindAll(row => !row.IsMissing);
        int[] lines = [.. kept.Select(row => row.Line)];
        if (source.Column != source.PanelValue)
            return ReadPeriods(table, source, lines);

        // From 6000 on, a period could be 4 or 12 times a year.
        if (values is { Kind: PeriodKind.Integer, From: { Kind: PeriodKind.Integer, IsDate: true } from } && values.Rows.TrueForAll(row => row.Period >= 6000))
            throw new SettingException("from", $"{from} looks like a year, but the periods in {table.Name} are counts such as {kept[0].Period}.");
        values.NoteLeftOut(values.Rows.Count - kept.Count, $"of {Wording.Quote(values.Name)}");
        if (Outliers.Find(kept, values.Name, table) is { } outlier)
            values.Doubts.Add(outlier);
        var series = new Series(kept.Select(row => row.Value), values.Name) { Origin = ($"{table.Name}, {table.RowWord}", lines), Doubts = values.Doubts };
        return new(series, table.Name, values.Notes);
    }

    private static SeriesReading ReadPeriods(FoundTable table, SeriesSource source, int[] lines)
    {
        ScannedColumn column;
        try
        {
            column = new ChosenColumns(table, source with { Column = source.PanelValue, Time = source.Column, From = null, To = null }).Scan();
        }
        catch (SettingException error) when (error.Key == "time")
        {
            throw new SettingException("column", error.Problem);
        }

        var byLine = column.Rows.ToDictionary(row => row.Line, column.PeriodOf);
        var own = Array.ConvertAll(lines, line => !byLine.TryGetValue(line, out var period)
            ? throw table.Error(line, $"column {Wording.Quote(source.Column!)} has no period or whole number here.")
            : source.Missing?.Contains(period.ToString()) == true
            ? throw table.Error(line, $"{period} in column {Wording.Quote(source.Column!)} means missing. Remove the row.")
            : period);
        var labels = column.Kind == PeriodKind.Integer ? null : own.Select(period => period.ToString());
        return new(new Series(own.Select(period => (double)period.Number), source.Column!, labels), table.Name, column.Notes);
    }
}

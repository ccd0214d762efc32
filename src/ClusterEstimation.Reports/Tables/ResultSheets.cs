using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;

namespace ClusterEstimation.Reports.Tables;

/// <summary>A result's own tables, row for row.</summary>
internal static class ResultSheets
{
    private const int MostRows = 500, MostDrawnRows = 60, MostSummaryRows = 20_000;

    /// <summary>With its columns' own names.</summary>
    public static Sheet Plain(Table table) => Of(table, Display.Printable, (_, datum) => Display.Short(datum));

    /// <summary>None if the table is empty or too long to read; one that a figure shows is that sooner.</summary>
    public static IReadOnlyList<Sheet> For(Table table, Subject subject)
    {
        bool IsDrawn(Figure figure) => figure.Table == table.Name && figure is not PanelFigure { Error: not null };
        return table.RowCount switch
        {
            0 => [],
            <= MostSummaryRows when SummaryTable.Fits(table) => SummarySheets.Of(table, subject.Labels),
            <= MostSummaryRows when ComparisonTable.Fits(table) => ComparisonSheets.Of(table),
            <= MostDrawnRows => [Labelled(table, subject)],
            <= MostRows when table.Name == CampaignTables.Designs || (table.Name != "sample" && !subject.Result.Figures.Any(IsDrawn)) =>
                [Labelled(table, subject)],
            _ => [],
        };
    }

    /// <summary>Whether its last column holds sentences.</summary>
    public static bool IsProse(Table table) => table.Name is CampaignTables.Findings or CampaignTables.Warnings;

    private static Sheet Labelled(Table table, Subject subject)
    {
        string Text(string column, Datum datum) => subject.Designs.Varied.Contains(column)
            || Labels.ShortKey(column) is "estimator" or "baseline" or "parameter" or "test"
            || (column == FactTable.Statistic && datum.Text is not null)
            ? subject.Labels.Value(column, datum)
            : column.StartsWith("p_value", StringComparison.Ordinal) && datum.Number < 0.001 ? "<0.001"
            : Display.Short(datum);
        return Of(table, subject.Labels.Name, Text) with { Stub = Math.Max(1, subject.Designs.Varied.Count) };
    }

    private static Sheet Of(Table table, Func<string, string> heading, Func<string, Datum, string> text) => new(
        [.. table.Columns.Select(heading)],
        [.. table.Columns.Select(name => table.Column(name).Any(datum => datum.Text is not null))],
        [.. table.Rows().Select(row => new SheetRow([.. table.Columns.Zip(row, (name, datum) => new SheetCell(text(name, datum)) { Number = datum.Number })]))]);
}

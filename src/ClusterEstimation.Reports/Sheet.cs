using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports;

/// <param name="Cells">Printable text.</param>
/// <param name="HoldsErrors">Whether these are the standard errors of the row above.</param>
internal sealed record SheetRow(IReadOnlyList<string> Cells, bool HoldsErrors = false);

/// <summary>A table as people read it, ready for the terminal, a page or LaTeX.</summary>
internal sealed record Sheet(IReadOnlyList<string> Header, IReadOnlyList<bool> IsText, IReadOnlyList<SheetRow> Rows, string? Note = null)
{
    private const int MostRows = 500;
    private const int MostDrawnRows = 60;
    private const int MostSummaryRows = 20_000;

    public static Sheet Of(Table table) => new(
        [.. table.Columns.Select(Display.Printable)],
        [.. table.Columns.Select(name => table.Column(name).Any(datum => datum.Text is not null))],
        [.. table.Rows().Select(row => new SheetRow(Array.ConvertAll(row, Display.Short)))]);

    /// <summary>None if the table is empty or too long to read; one that a figure shows is that sooner.</summary>
    public static IReadOnlyList<Sheet> For(Table table, Result result) => table.RowCount switch
    {
        0 => [],
        <= MostSummaryRows when SummaryTable.Fits(table) => SummarySheets.Of(table),
        <= MostSummaryRows when ComparisonTable.Fits(table) => ComparisonSheets.Of(table),
        <= MostDrawnRows => [Of(table)],
        <= MostRows when table.Name != "sample" && !result.Figures.Any(figure => figure.Table == table.Name && figure is not PanelFigure { Error: not null }) =>
            [Of(table)],
        _ => [],
    };

    /// <summary>Whether its last column holds sentences.</summary>
    public static bool IsProse(Table table) => table.Name is CampaignTables.Findings or CampaignTables.Warnings;
}

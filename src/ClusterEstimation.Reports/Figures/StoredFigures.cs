using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>Draws the figures that a result itself lists.</summary>
internal static class StoredFigures
{
    public static NamedChart Draw(Figure figure, Subject subject)
    {
        if (subject.Designs.IsCampaign && DesignOf(figure, subject.Designs) is { } design)
            return OfDesign(figure, design, subject);
        return subject.Designs.IsCampaign && figure is PanelFigure overview && OverDesigns(overview, subject) is { } chart
            ? chart
            : new NamedChart(figure.Name, ChartOf(figure, subject)) { StoredName = figure.Name };
    }

    private static Datum[]? DesignOf(Figure figure, Designs designs) =>
        designs.Varied.All(key => figure.Where?.ContainsKey(key) == true)
        ? [.. designs.Varied.Select(key => designs.ValuesOf(key).FirstOrDefault(value => value.ToString() == figure.Where![key]))]
        : null;

    /// <summary>A campaign's own figures are made afresh, in the kind that suits its designs.</summary>
    private static NamedChart? OverDesigns(PanelFigure figure, Subject subject)
    {
        var statistic = figure.Where?.GetValueOrDefault(FactTable.Statistic) ?? Table.WithoutOwnPrefix(figure.Y.Column);
        try
        {
            var chart = PaperFigure.Of(subject, new FigureLayout { From = figure.Table, Statistic = statistic });
            return chart with { StoredName = figure.Name, IsMinor = figure.Table == CampaignTables.Designs };
        }
        catch (SettingException)
        {
            // A method of the user's own may have a table of that name in another shape.
            return null;
        }
    }

    private static NamedChart OfDesign(Figure figure, Datum[] design, Subject subject)
    {
        var (label, chart) = (subject.Labels.Design(design), ChartOf(figure, subject));
        var storedStart = $"With {JobOutline.Label(subject.Designs.Varied, design)}. ";
        var caption = chart.Caption.StartsWith(storedStart, StringComparison.Ordinal)
            ? $"{label}. {chart.Caption[storedStart.Length..]}"
            : chart.Caption;

        // Labels do not name files, so that a paper's \includegraphics outlasts a change of them.
        var settings = subject.Designs.Varied.Zip(
            design,
            (key, value) => value.Text
                ?? $"{Labels.ShortKey(key)} {value.ToString().Replace("-", "minus ", StringComparison.Ordinal)}");
        var name = FileSafeName.Like(
            $"{figure.Name[..Math.Max(0, figure.Name.LastIndexOf('_'))]} {string.Join(' ', settings)}");
        return new NamedChart(name, chart with { Caption = caption }) { StoredName = figure.Name, Design = label };
    }

    private static Chart ChartOf(Figure figure, Subject subject)
    {
        var whole = subject.Result.Table(figure.Table);
        var table = figure.Where is null || whole.RowCount == 0 ? whole : whole.Where(figure.Where);
        return figure switch
        {
            _ when table.RowCount == 0 => new Chart(figure.Caption, []),
            LineFigure lines => LineChart.Of(lines, table, subject.Labels),
            HeatMapFigure map => HeatMapChart.Of(map, table, subject.Labels),
            ZipFigure zip => new PanelChart(table, subject.Labels).Of(zip),
            _ => new PanelChart(table, subject.Labels).Of((PanelFigure)figure),
        };
    }
}

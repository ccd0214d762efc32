using System.Diagnostics;
using ClusterEstimation.Jobs.Results;
using OxyPlot;
using OxyPlot.Axes;

namespace ClusterEstimation.Reports.Figures;

/// <summary>Draws a figure as SVG. OxyPlot measures text from built-in metrics, so no fonts or native code are needed.</summary>
internal static class SvgFigure
{
    public const int Width = 760;

    public static string Render(Figure figure, Result result)
    {
        var table = result.Table(figure.Table);
        var model = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Arial",
            DefaultFontSize = 14,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(10, 12, 24, 8),
        };
        var height = figure switch
        {
            LineFigure lines => LinePlot.Draw(lines, table, model),
            HeatMapFigure map => HeatMapPlot.Draw(map, table, model),
            _ => throw new UnreachableException($"No way to draw a {figure.GetType().Name}."),
        };

        // With a view box the figure scales to the page. The exporter gives none, and its prologue cannot stand inside HTML.
        var svg = SvgExporter.ExportToString(model, Width, height, isDocument: false, new PixelMeasurer());
        var content = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];

        // Figures share a page, and each numbers its clip paths from 1. Text was measured as Arial, which a reader may lack.
        content = content
            .Replace("font-family=\"Arial\" font-size", "font-family=\"Arial, Helvetica, sans-serif\" font-size", StringComparison.Ordinal)
            .Replace("<clipPath id=\"", $"<clipPath id=\"{figure.Name}-", StringComparison.Ordinal)
            .Replace("<g clip-path=\"url(#", $"<g clip-path=\"url(#{figure.Name}-", StringComparison.Ordinal);
        return $"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {Width} {height}" width="{Width}" height="{height}">{content}""" + "\n";
    }

    public static LinearAxis Axis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = Label(title),
        AxisTitleDistance = 10,
        TicklineColor = OxyColors.Gray,
    };

    /// <summary>OxyPlot reads ^{ and _{ as the start of a superscript or subscript; a zero-width space keeps them as text.</summary>
    public static string Label(string text) => Display.Printable(text).Replace("{", "\u200B{", StringComparison.Ordinal);

    public static double[] Numbers(Table table, Plotted column) => [.. table.Column(column.Column).Select(datum => datum.Number ?? double.NaN)];

    /// <summary>The library's measurer answers in points while its SVG is in pixels, which clips legends and crowds labels.</summary>
    private sealed class PixelMeasurer() : PdfRenderContext(Width, Width, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, fontFamily, fontSize * 96 / 72, fontWeight);
    }
}

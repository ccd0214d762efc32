using System.Diagnostics;
using System.Globalization;
using ClusterEstimation.Jobs.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace ClusterEstimation.Reports.Figures;

/// <summary>One plot, and its place in a figure.</summary>
internal sealed record Tile(PlotModel Model, OxyRect Area);

/// <summary>Draws a figure as SVG. OxyPlot measures text from built-in metrics, so no fonts or native code are needed.</summary>
internal static class SvgFigure
{
    public const int Width = 760;

    // Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

    public static string Render(Figure figure, Result result)
    {
        var table = figure.Where is null ? result.Table(figure.Table) : result.Table(figure.Table).Where(figure.Where);
        List<Tile> tiles = figure switch
        {
            _ when table.RowCount == 0 => [Panels.Note("There is nothing to draw.", top: 0)],
            LineFigure lines => [Whole(model => LinePlot.Draw(lines, table, model))],
            HeatMapFigure map => [Whole(model => HeatMapPlot.Draw(map, table, model))],
            PanelFigure panels => PanelPlot.Draw(panels, table, result.Table(figure.Table)),
            ZipFigure zip => ZipPlot.Draw(zip, table),
            _ => throw new UnreachableException($"No way to draw a {figure.GetType().Name}."),
        };

        // With a view box the figure scales to the page.
        var height = tiles.Max(tile => tile.Area.Bottom);
        var content = string.Concat(tiles.Select((tile, index) => Render(tile, $"{figure.Name}-{index}-")));
        return $"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {Width} {height}" width="{Width}" height="{height}">""" +
            $"""<rect width="{Width}" height="{height}" fill="white"/>{content}</svg>""" + "\n";
    }

    public static PlotModel Model() => new()
    {
        DefaultFont = "Arial",
        DefaultFontSize = 14,
        PlotAreaBorderColor = OxyColors.Gray,
        Padding = new OxyThickness(10, 12, 24, 8),
    };

    public static OxyColor Colour(int index) => OxyColor.Parse(Colours[index % Colours.Length]);

    /// <summary>Its ticks have six digits, or as many more as tell neighbours apart.</summary>
    public static LinearAxis Axis(AxisPosition position, string title)
    {
        var axis = new LinearAxis { Position = position, Title = Label(title), AxisTitleDistance = 10, TicklineColor = OxyColors.Gray };
        axis.LabelFormatter = value =>
            value.ToString($"G{(int)Math.Clamp(Math.Log10(Math.Abs(value / axis.ActualMajorStep) + 1) + 2, 6, 17)}", CultureInfo.InvariantCulture);
        return axis;
    }

    /// <summary>Draws a dashed line through a point. Annotations do not stretch an axis, but an unseen point does.</summary>
    public static void AddDashedLine(PlotModel model, LineAnnotationType direction, DataPoint through)
    {
        model.Annotations.Add(new LineAnnotation { Type = direction, X = through.X, Y = through.Y, Color = OxyColors.Black, LineStyle = LineStyle.Dash });
        model.Series.Add(new LineSeries { Color = OxyColors.Transparent, Points = { through } });
    }

    /// <summary>OxyPlot reads ^{ and _{ as the start of a superscript or subscript; a zero-width space keeps them as text.</summary>
    public static string Label(string text) => Display.Printable(text).Replace("{", "\u200B{", StringComparison.Ordinal);

    public static double[] Numbers(Table table, Plotted column) => [.. table.Column(column.Column).Select(datum => datum.Number ?? double.NaN)];

    private static Tile Whole(Func<PlotModel, int> draw)
    {
        var model = Model();
        return new Tile(model, new OxyRect(0, 0, Width, draw(model)));
    }

    private static string Render(Tile tile, string prefix)
    {
        Rescaling.Apply(tile.Model);

        // The exporter's prologue cannot stand inside HTML.
        var svg = SvgExporter.ExportToString(tile.Model, tile.Area.Width, tile.Area.Height, isDocument: false, new PixelMeasurer());
        var content = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..svg.LastIndexOf("</svg>", StringComparison.Ordinal)];

        // Plots share a page, and each numbers its clip paths from 1. Text was measured as Arial, which a reader may lack.
        content = content
            .Replace("font-family=\"Arial\" font-size", "font-family=\"Arial, Helvetica, sans-serif\" font-size", StringComparison.Ordinal)
            .Replace("<clipPath id=\"", $"<clipPath id=\"{prefix}", StringComparison.Ordinal)
            .Replace("<g clip-path=\"url(#", $"<g clip-path=\"url(#{prefix}", StringComparison.Ordinal);
        return $"""<g transform="translate({tile.Area.Left} {tile.Area.Top})">{content}</g>""";
    }

    /// <summary>The library's measurer answers in points while its SVG is in pixels, which clips legends and crowds labels.</summary>
    private sealed class PixelMeasurer() : PdfRenderContext(Width, Width, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, fontFamily, fontSize * 96 / 72, fontWeight);
    }
}

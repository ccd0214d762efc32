using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ClusterEstimation.Reports.Figures;

internal sealed class PanelPlot
{
    private const int LegendHeight = 34;
    private const int MostMarkedPoints = 40;

    /// <summary>What fits under the narrowest panel.</summary>
    private const int LettersAcross = 32;

    private readonly PanelFigure _figure;
    private readonly Table _table;
    private readonly List<string> _lines;
    private readonly int _x;

    /// <summary>The lines of the whole table, so that one keeps its colour from figure to figure.</summary>
    private readonly List<string> _colours;

    /// <summary>The places along the horizontal axis, if it holds words.</summary>
    private readonly List<string>? _words;

    private PanelPlot(PanelFigure figure, Table table, Table whole)
    {
        (_figure, _table, _x) = (figure, table, table.IndexOf(figure.X.Column));
        _lines = Panels.Split(table, table.Rows(), figure.Lines).ConvertAll(line => line.Key);
        _colours = [.. Panels.Split(whole, whole.Rows(), figure.Lines).Select(line => line.Key).Union(_lines)];
        var across = table.Column(figure.X.Column).ToList();
        _words = across.TrueForAll(datum => datum.Number is not null) ? null : [.. across.Select(datum => datum.ToString()).Distinct()];
    }

    public static List<Tile> Draw(PanelFigure figure, Table table, Table whole)
    {
        var plot = new PanelPlot(figure, table, whole);
        var hasLegend = plot._lines is not ([] or [""]);
        var tiles = Panels.Arrange(Panels.Split(table, table.Rows(), figure.Panels), hasLegend ? LegendHeight : 0, plot.DrawPanel);
        return hasLegend ? [plot.Key(), .. tiles] : tiles;
    }

    /// <summary>Breaks a label into a few lines, at a space where it has one.</summary>
    private static string Folded(string label, int width)
    {
        var lines = Regex.Matches(label, $@"\S.{{0,{width - 1}}}(?=\s|$)|\S{{{width}}}").Select(line => SvgFigure.Label(line.Value)).ToList();
        return string.Join('\n', lines.Count <= 4 ? lines : [.. lines[..3], "…"]);
    }

    private Tile Key()
    {
        var model = SvgFigure.Model();
        (model.Padding, model.PlotAreaBorderColor) = (new OxyThickness(0), OxyColors.Transparent);
        model.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, IsAxisVisible = false });
        model.Axes.Add(new LinearAxis { Position = AxisPosition.Left, IsAxisVisible = false });
        model.Legends.Add(new Legend { LegendPosition = LegendPosition.TopLeft, LegendOrientation = LegendOrientation.Horizontal, LegendMargin = 0 });
        foreach (var line in _lines)
            model.Series.Add(new LineSeries { Title = SvgFigure.Label(line), Color = SvgFigure.Colour(_colours.IndexOf(line)) });
        return new Tile(model, new OxyRect(0, 0, SvgFigure.Width, LegendHeight));
    }

    private void DrawPanel(IGrouping<string, Datum[]> panel, PlotModel model)
    {
        var horizontal = Panels.Axis(AxisPosition.Bottom, _figure.X.Label);
        if (_words is not null)
        {
            (horizontal.Minimum, horizontal.Maximum, horizontal.MajorStep) = (-0.5, _words.Count - 0.5, Math.Ceiling(_words.Count / 4.0));
            horizontal.LabelFormatter = position =>
                Folded(_words.ElementAtOrDefault((int)Math.Round(position)) ?? "", LettersAcross / Math.Min(_words.Count, 4));
        }
        else if (panel.All(row => double.IsInteger(row[_x].Number!.Value)))
        {
            horizontal.MinimumMajorStep = 1;
        }

        model.Axes.Add(horizontal);
        model.Axes.Add(Panels.Axis(AxisPosition.Left, _figure.Y.Label));
        foreach (var line in Panels.Split(_table, panel, _figure.Lines))
            DrawLine(line, SvgFigure.Colour(_colours.IndexOf(line.Key)), model);
        if (_figure.Verticals?.TryGetValue(panel.Key, out var x) == true)
            SvgFigure.AddDashedLine(model, LineAnnotationType.Vertical, new DataPoint(x, 0));
    }

    private void DrawLine(IEnumerable<Datum[]> rows, OxyColor colour, PlotModel model)
    {
        var (y, error, hollow) = (_table.IndexOf(_figure.Y.Column), _table.IndexOf(_figure.Error ?? ""), _table.IndexOf(_figure.Hollow ?? ""));
        var points = rows.Select(row => (
            At: new DataPoint(_words?.IndexOf(row[_x].ToString()) ?? row[_x].Number!.Value, row[y].Number ?? double.NaN),
            Reach: error < 0 ? null : 2 * row[error].Number,
            IsHollow: hollow >= 0 && row[hollow].Flag == true)).OrderBy(point => point.At.X).ToList();

        var line =
            new LineSeries { Color = colour, StrokeThickness = 1.6, MinimumSegmentLength = 0, LineStyle = _words is null ? LineStyle.Solid : LineStyle.Dot };
        line.Points.AddRange(points.Select(point => point.At));
        var bars = new LineSeries { Color = colour, StrokeThickness = 1, MinimumSegmentLength = 0 };
        foreach (var (at, reach, _) in points.Where(point => point.Reach is not null))
            bars.Points.AddRange(new DataPoint(at.X, at.Y - reach!.Value), new DataPoint(at.X, at.Y + reach.Value), DataPoint.Undefined);
        model.Series.Add(line);
        model.Series.Add(bars);

        foreach (var same in points.Where(point => point.At.IsDefined() && (point.IsHollow || points.Count <= MostMarkedPoints))
            .GroupBy(point => point.IsHollow))
        {
            var dots =
                new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 3, MarkerStroke = colour, MarkerFill = same.Key ? OxyColors.White : colour };
            dots.Points.AddRange(same.Select(point => new ScatterPoint(point.At.X, point.At.Y)));
            model.Series.Add(dots);
        }
    }
}

using ClusterEstimation.Jobs.Results;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ClusterEstimation.Reports.Figures;

/// <summary>Draws rectangles, not the library's bitmap, so that a grid need not be evenly spaced and stays sharp in print.</summary>
internal static class HeatMapPlot
{
    private const int Height = 520;
    private const int Shades = 20;

    /// <summary>More would only hide one another.</summary>
    private const int MostDots = 5000;

    private static readonly OxyColor Edge = OxyColor.Parse("#FF8C1A");

    /// <summary>Fills the model, and gives the height to draw it at.</summary>
    public static int Draw(HeatMapFigure figure, Table table, PlotModel model)
    {
        var (x, y) = (new Divisions(SvgFigure.Numbers(table, figure.X)), new Divisions(SvgFigure.Numbers(table, figure.Y)));
        model.Axes.Add(x.Axis(AxisPosition.Bottom, figure.X.Label));
        model.Axes.Add(y.Axis(AxisPosition.Left, figure.Y.Label));
        model.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = SvgFigure.Label(figure.Value.Label),
            Minimum = figure.Minimum,
            Maximum = figure.Maximum,
            Palette = OxyPalettes.Viridis(Shades),
            AxisDistance = 12,
            AxisTitleDistance = 10,
        });

        if (figure.Outline is not null)
            model.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.TopLeft, LegendFontSize = 14 });
        if (figure.IsScattered)
        {
            AddDots(figure, table, x, y, model);
            return Height;
        }

        var shadeWidth = (figure.Maximum - figure.Minimum) / Shades;
        double MiddleOfShade(double value) =>
            figure.Minimum + (shadeWidth * (0.5 + Math.Clamp(Math.Ceiling((value - figure.Minimum) / shadeWidth) - 1, 0, Shades - 1)));
        var shades = Arrange(x, y, SvgFigure.Numbers(table, figure.Value).Select(value => double.IsNaN(value) ? (double?)null : MiddleOfShade(value)));
        var cells = new RectangleSeries { EdgeRenderingMode = EdgeRenderingMode.PreferSpeed };
        for (var row = 0; row < y.Count; row++)
        {
            foreach (var (start, end) in Runs(x.Count, column => shades[column, row]))
                cells.Items.Add(new RectangleItem(x.Edges[start], x.Edges[end], y.Edges[row], y.Edges[row + 1], shades[start, row]!.Value));
        }

        model.Series.Add(cells);
        if (figure.Outline is { } outline)
            AddOutline(model, x, y, Arrange(x, y, table.Column(outline.Column).Select(datum => datum.Flag == true)), outline.Label);
        return Height;
    }

    private static void AddDots(HeatMapFigure figure, Table table, Divisions x, Divisions y, PlotModel model)
    {
        var points = x.ByTableRow.Zip(y.ByTableRow, SvgFigure.Numbers(table, figure.Value))
            .Zip(figure.Outline is null ? Enumerable.Repeat(Datum.Missing, table.RowCount) : table.Column(figure.Outline.Column))
            .Where((_, row) => row % (1 + (table.RowCount / MostDots)) == 0).ToList();
        if (figure.Outline is { } outline)
        {
            // A scatter series would take its colour from the scale.
            var rings = new LineSeries { Title = SvgFigure.Label($"In the {outline.Label}"), LineStyle = LineStyle.None };
            (rings.MarkerType, rings.MarkerSize, rings.MarkerFill) = (MarkerType.Circle, 5, Edge);
            rings.Points.AddRange(points.Where(one => one.Second.Flag == true).Select(one => new DataPoint(one.First.First, one.First.Second)));
            model.Series.Add(rings);
        }

        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 3 };
        dots.Points.AddRange(points.Select(one => new ScatterPoint(one.First.First, one.First.Second, value: one.First.Third)));
        model.Series.Add(dots);
    }

    private static void AddOutline(PlotModel model, Divisions x, Divisions y, bool[,] inside, string label)
    {
        // The grid's own border is left open, because the region may go on beyond it.
        var points = new List<DataPoint>();
        for (var row = 1; row < y.Count; row++)
        {
            foreach (var (start, end) in Runs(x.Count, column => inside[column, row] != inside[column, row - 1] ? 1 : null))
                points.AddRange(new DataPoint(x.Edges[start], y.Edges[row]), new DataPoint(x.Edges[end], y.Edges[row]), DataPoint.Undefined);
        }

        for (var column = 1; column < x.Count; column++)
        {
            foreach (var (start, end) in Runs(y.Count, row => inside[column, row] != inside[column - 1, row] ? 1 : null))
                points.AddRange(new DataPoint(x.Edges[column], y.Edges[start]), new DataPoint(x.Edges[column], y.Edges[end]), DataPoint.Undefined);
        }

        var title = SvgFigure.Label(points.Count > 0 ? $"Edge of the {label}" : inside[0, 0] ? $"The {label} fills the grid" : $"The {label} is empty");
        var outline = new LineSeries { Title = title, Color = Edge, StrokeThickness = 2.5, MinimumSegmentLength = 0 };
        outline.Points.AddRange(points);
        model.Series.Add(outline);
    }

    private static T[,] Arrange<T>(Divisions x, Divisions y, IEnumerable<T> byTableRow)
    {
        var grid = new T[x.Count, y.Count];
        foreach (var (row, value) in byTableRow.Index())
            grid[x.IndexOf(row), y.IndexOf(row)] = value;
        return grid;
    }

    /// <summary>The stretches over which a value is present and does not change.</summary>
    private static IEnumerable<(int Start, int End)> Runs(int count, Func<int, double?> value)
    {
        for (int start = 0, end = 1; start < count; start = end++)
        {
            while (end < count && value(end) == value(start))
                end++;
            if (value(start) is not null)
                yield return (start, end);
        }
    }

    /// <summary>The distinct values along one axis, each owning the stretch up to half-way to its neighbours.</summary>
    private sealed class Divisions
    {
        private readonly double[] _values;

        /// <summary>A lone value is drawn at 0, where a cell has room around it whatever its size.</summary>
        private readonly double? _lone;

        public Divisions(double[] byTableRow)
        {
            double[] v = [.. byTableRow.Distinct().Order()];
            (_lone, _values, ByTableRow) = v is [var only] ? (only, [0], new double[byTableRow.Length]) : ((double?)null, v, byTableRow);
            Edges = _lone is not null
                ? [-0.5, 0.5]
                : [v[0] - ((v[1] - v[0]) / 2), .. v.Zip(v.Skip(1), (a, b) => (a / 2) + (b / 2)), v[^1] + ((v[^1] - v[^2]) / 2)];
        }

        public double[] ByTableRow { get; }

        public double[] Edges { get; }

        public int Count => _values.Length;

        public int IndexOf(int tableRow) => Array.BinarySearch(_values, ByTableRow[tableRow]);

        public LinearAxis Axis(AxisPosition position, string title)
        {
            var axis = SvgFigure.Axis(position, title);
            (axis.Minimum, axis.Maximum) = (Edges[0], Edges[^1]);
            if (_lone is { } lone)
                (axis.MajorStep, axis.MinorStep, axis.LabelFormatter) = (1, 1, _ => Display.Short(lone));
            return axis;
        }
    }
}

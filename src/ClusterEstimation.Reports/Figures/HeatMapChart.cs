using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>
/// Draws a <see cref="HeatMapFigure"/> as rectangles, so that a grid need not be evenly spaced and stays sharp in
/// print.
/// </summary>
internal static class HeatMapChart
{
    /// <summary>More would only hide one another.</summary>
    private const int MostDots = 5000;

    private static readonly Colour Edge = new(0xFF8C1A);

    public static Chart Of(HeatMapFigure figure, Table table, Labels labels)
    {
        double[] Numbers(Plotted column) => [.. table.Column(column.Column).Select(datum => datum.Number ?? double.NaN)];
        var (x, y) = (new Divisions(Numbers(figure.X)), new Divisions(Numbers(figure.Y)));
        var colours = new ColourScale(labels.Text(figure.Value.Label), figure.Minimum, figure.Maximum);
        var shades = Array.ConvertAll(
            Numbers(figure.Value), value => double.IsNaN(value) ? (int?)null : colours.ShadeOf(value));
        var inside = figure.Outline is null
            ? null
            : table.Column(figure.Outline.Column).Select(datum => datum.Flag == true).ToArray();

        var (marks, legend) = (new List<Mark>(), new List<LegendEntry>());
        if (figure.IsScattered)
        {
            var rows = Enumerable.Range(0, table.RowCount).Where(row => row % (1 + (table.RowCount / MostDots)) == 0)
                .ToList();
            List<Point> Points(IEnumerable<int> some) =>
                [.. some.Select(row => new Point(x.ByTableRow[row], y.ByTableRow[row]))];
            if (inside is not null)
            {
                marks.Add(new Dots(Points(rows.Where(row => inside[row])), Edge) { Radius = 4.5 });
                legend.Add(new($"In the {figure.Outline!.Label}", Dot: (Dots)marks[0]));
            }

            marks.AddRange(rows.Where(row => shades[row] is not null).GroupBy(row => shades[row]!.Value)
                .Select(same => new Dots(Points(same), ColourScale.OfShade(same.Key)) { Radius = 2.3 }));
        }
        else
        {
            marks.AddRange(Cells(Arrange(x, y, shades), x.Edges, y.Edges));
            if (inside is not null)
            {
                var outline = new Line([.. Outline(x, y, Arrange(x, y, inside))], new Pen(Edge, 2.5));
                var name = figure.Outline!.Label;
                marks.Add(outline);
                legend.Add(new(outline.Points.Count > 0 ? $"Edge of the {name}" : inside[0] ? $"The {name} fills the grid" : $"The {name} is empty", outline.Pen));
            }
        }

        var plot = new Plot("", x.Axis(labels.Text(figure.X.Label)), y.Axis(labels.Text(figure.Y.Label)), marks) { Height = 340 };
        return new Chart(figure.Caption, [plot]) { Legend = legend, Colours = colours };
    }

    /// <summary>One box for each run of a shade along a row.</summary>
    public static IEnumerable<Box> Cells(int?[,] shades, double[] xEdges, double[] yEdges) =>
        from row in Enumerable.Range(0, shades.GetLength(1))
        from run in Runs(shades.GetLength(0), column => shades[column, row])
        select new Box(
            new(xEdges[run.Start], yEdges[row]), new(xEdges[run.End], yEdges[row + 1]),
            ColourScale.OfShade(shades[run.Start, row]!.Value));

    /// <summary>The grid's own border is left open, because the region may go on beyond it.</summary>
    private static IEnumerable<Point> Outline(Divisions x, Divisions y, bool[,] inside)
    {
        var level =
            from row in Enumerable.Range(1, y.Count - 1)
            from run in Runs(x.Count, column => inside[column, row] != inside[column, row - 1] ? 1 : null)
            select new Point[] { new(x.Edges[run.Start], y.Edges[row]), new(x.Edges[run.End], y.Edges[row]), Point.Break };
        var upright =
            from column in Enumerable.Range(1, x.Count - 1)
            from run in Runs(y.Count, row => inside[column, row] != inside[column - 1, row] ? 1 : null)
            select new Point[] { new(x.Edges[column], y.Edges[run.Start]), new(x.Edges[column], y.Edges[run.End]), Point.Break };
        return level.Concat(upright).SelectMany(points => points);
    }

    private static T[,] Arrange<T>(Divisions x, Divisions y, T[] byTableRow)
    {
        var grid = new T[x.Count, y.Count];
        foreach (var (row, value) in byTableRow.Index())
            grid[x.IndexOf(row), y.IndexOf(row)] = value;
        return grid;
    }

    /// <summary>The stretches over which a value is present and does not change.</summary>
    private static IEnumerable<(int Start, int End)> Runs(int count, Func<int, int?> value)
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
            (_lone, _values, ByTableRow) = v is [var only]
                ? (only, [0], new double[byTableRow.Length])
                : ((double?)null, v, byTableRow);
            Edges = _lone is not null
                ? [-0.5, 0.5]
                : [v[0] - ((v[1] - v[0]) / 2), .. v.Zip(v.Skip(1), (a, b) => (a / 2) + (b / 2)), v[^1] + ((v[^1] - v[^2]) / 2)];
        }

        public double[] ByTableRow { get; }

        public double[] Edges { get; }

        public int Count => _values.Length;

        public int IndexOf(int tableRow) => Array.BinarySearch(_values, ByTableRow[tableRow]);

        public Axis Axis(string title) =>
            _lone is { } lone
                ? Drawing.Axis.Of(title, [Display.Short(lone)])
                : new Axis(title) { Range = (Edges[0], Edges[^1]) };
    }
}

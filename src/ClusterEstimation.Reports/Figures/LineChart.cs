using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>Draws a <see cref="LineFigure"/>.</summary>
internal static class LineChart
{
    public static Chart Of(LineFigure figure, Table table, Labels labels)
    {
        List<Datum> across = [.. table.Column(figure.X.Column)];
        var time = new TimeAxis(labels.Text(figure.X.Label), across);
        var x = across.ConvertAll(value => time.PlaceOf(value));
        IEnumerable<double> Numbers(string column) => table.Column(column).Select(datum => datum.Number ?? double.NaN);
        List<Point> Points(Plotted column) => [.. x.Zip(Numbers(column.Column), (at, height) => new Point(at, height))];
        bool[] Flags(Plotted column) => [.. table.Column(column.Column).Select(datum => datum.Flag == true)];

        var (marks, legend) = (new List<Mark>(), new List<LegendEntry>());
        foreach (var (index, line) in figure.Lines.Index())
        {
            marks.Add(new Line(Points(line), Pen.Of(index)));
            legend.Add(new(labels.Text(line.Label), Pen.Of(index)));
        }

        // A lone band is pale, so that lines show on it.
        foreach (var (index, band) in figure.Bands?.Index() ?? [])
        {
            var colour = Colour.White.Towards(Colour.Of(1), 0.7 * (index + 1) / Math.Max(figure.Bands!.Count, 3));
            marks.Insert(index, Area.Between(x.Zip(Numbers(band.Lower), Numbers(band.Upper)), colour));
            legend.Add(new(labels.Text(band.Label), Fill: colour));
        }

        if (figure.Shaded is { } shaded && Stretches(Flags(shaded), x).ToList() is [_, ..] stretches)
        {
            marks.InsertRange(0, stretches);
            legend.Add(new(labels.Text(shaded.Label), Fill: Colour.Pale));
        }

        if (figure.Marks is { } marked && Flags(marked) is var flags)
        {
            var dots = new Dots([.. Points(figure.Lines[0]).Where((_, row) => flags[row])], Colour.Black) { Radius = x.Count > 300 ? 1.3 : 2.2 };
            marks.Add(dots);
            legend.Add(new(labels.Text(marked.Label), Dot: dots));
        }

        if (figure.Reference is { } height)
            marks.Add(Line.Horizontal(height, Pen.Reference));
        var (least, most) = (x.Where(double.IsFinite).DefaultIfEmpty().Min(), x.Where(double.IsFinite).DefaultIfEmpty().Max());
        var vertical = new Axis(labels.Text(figure.YLabel), figure.IsLogarithmic ? AxisKind.Logarithmic : AxisKind.Linear);
        return new Chart(figure.Caption, [new Plot("", time.Axis with { Range = (least, most) }, vertical, marks)])
        {
            Legend = legend.Count > 1 ? legend : [],
        };
    }

    /// <summary>A box behind each run of true flags, from half-way to the row before.</summary>
    private static IEnumerable<Box> Stretches(bool[] flags, List<double> x)
    {
        double Between(int row) => (x[Math.Max(row - 1, 0)] / 2) + (x[Math.Min(row, x.Count - 1)] / 2);
        for (int start = Array.IndexOf(flags, true), end; start >= 0; start = Array.IndexOf(flags, true, end))
        {
            end = Array.IndexOf(flags, false, start) is var next and >= 0 ? next : flags.Length;
            yield return new Box(
                new(Between(start), double.NegativeInfinity), new(Between(end), double.PositiveInfinity), Colour.Pale);
        }
    }
}

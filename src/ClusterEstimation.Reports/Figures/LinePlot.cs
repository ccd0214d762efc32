using ClusterEstimation.Jobs.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ClusterEstimation.Reports.Figures;

internal static class LinePlot
{
    private const int Height = 340;
    private const int PeriodLabels = 7;

    /// <summary>Fills the model, and gives the height to draw it at.</summary>
    public static int Draw(LineFigure figure, Table table, PlotModel model)
    {
        var horizontal = SvgFigure.Axis(AxisPosition.Bottom, figure.X.Label);
        (horizontal.MinimumPadding, horizontal.MaximumPadding) = (0, 0);
        var x = table.Column(figure.X.Column).Any(datum => datum.Text is not null)
            ? LabelPeriods(horizontal, [.. table.Column(figure.X.Column).Select(datum => datum.ToString())])
            : SvgFigure.Numbers(table, figure.X);
        Axis vertical = figure.IsLogarithmic
            ? new LogarithmicAxis { Position = AxisPosition.Left, Title = SvgFigure.Label(figure.YLabel), AxisTitleDistance = 10, StringFormat = "G3" }
            : SvgFigure.Axis(AxisPosition.Left, figure.YLabel);
        (vertical.MajorGridlineStyle, vertical.MajorGridlineColor) = (LineStyle.Solid, OxyColor.FromRgb(232, 232, 232));
        (vertical.MinimumPadding, vertical.MaximumPadding, vertical.IntervalLength) = (0.04, 0.04, 45);
        model.Axes.Add(horizontal);
        model.Axes.Add(vertical);

        if (figure.Shaded is { } shaded)
            Shade(shaded, table, x, model);

        // A lone band is pale, so that lines show on it.
        foreach (var (index, band) in figure.Bands?.Index() ?? [])
            model.Series.Add(Area(band, table, x, darkness: (index + 1.0) / Math.Max(figure.Bands!.Count, 3)));
        foreach (var (index, line) in figure.Lines.Index())
        {
            var series = new LineSeries
            {
                Title = SvgFigure.Label(line.Label),
                Color = SvgFigure.Colour(index),
                StrokeThickness = 1.6,
                Decimator = table.RowCount > 4 * SvgFigure.Width ? Decimator.Decimate : null,
                MinimumSegmentLength = 0,
            };
            series.Points.AddRange(x.Zip(SvgFigure.Numbers(table, line), (across, up) => new DataPoint(across, up)));
            model.Series.Add(series);
        }

        if (figure.Marks is { } marks)
            model.Series.Add(Dots(marks, table, x, SvgFigure.Numbers(table, figure.Lines[0])));
        if (figure.Reference is { } height)
            SvgFigure.AddDashedLine(model, LineAnnotationType.Horizontal, new DataPoint(x[0], height));

        if (model.Series.Count(series => series.Title is not null) > 1)
        {
            model.Legends.Add(new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopLeft,
                LegendOrientation = LegendOrientation.Horizontal,
            });
        }

        return Height;
    }

    private static void Shade(Plotted shaded, Table table, double[] x, PlotModel model)
    {
        var (colour, flags) = (OxyColor.FromRgb(217, 217, 217), table.Column(shaded.Column).Select(datum => datum.Flag == true).ToArray());
        double Between(int row) => (x[Math.Max(row - 1, 0)] + x[Math.Min(row, x.Length - 1)]) / 2;
        for (int start = Array.IndexOf(flags, true), end; start >= 0; start = Array.IndexOf(flags, true, end))
        {
            end = Array.IndexOf(flags, false, start) is var next and >= 0 ? next : flags.Length;
            model.Annotations.Add(
                new RectangleAnnotation { MinimumX = Between(start), MaximumX = Between(end), Fill = colour, Layer = AnnotationLayer.BelowSeries });
        }

        // Annotations have no place in a legend, but an empty line has.
        if (flags.Contains(true))
            model.Series.Add(new LineSeries { Title = SvgFigure.Label(shaded.Label), Color = colour, StrokeThickness = 10 });
    }

    private static AreaSeries Area(Band band, Table table, double[] x, double darkness)
    {
        var colour = OxyColor.Interpolate(OxyColors.White, SvgFigure.Colour(1), 0.7 * darkness);
        var area = new AreaSeries { Title = SvgFigure.Label(band.Label), Color = colour, Color2 = colour, Fill = colour, MinimumSegmentLength = 0 };
        foreach (var (across, lower, upper) in x.Zip(table.Column(band.Lower), table.Column(band.Upper)))
        {
            if (lower.Number is not { } low || upper.Number is not { } high)
                continue;
            area.Points.Add(new DataPoint(across, low));
            area.Points2.Add(new DataPoint(across, high));
        }

        return area;
    }

    private static ScatterSeries Dots(Plotted marks, Table table, double[] x, double[] y)
    {
        var dots = new ScatterSeries
        {
            Title = SvgFigure.Label(marks.Label),
            MarkerType = MarkerType.Circle,
            MarkerSize = table.RowCount > 300 ? 1.8 : 3,
            MarkerFill = OxyColors.Black,
            BinSize = table.RowCount > 4 * SvgFigure.Width ? 3 : 0,
        };
        dots.Points.AddRange(table.Column(marks.Column).Index().Where(row => row.Item.Flag == true)
            .Select(row => new ScatterPoint(x[row.Index], y[row.Index])));
        return dots;
    }

    private static double[] LabelPeriods(LinearAxis axis, string[] periods)
    {
        axis.MajorStep = axis.MinorStep = Math.Ceiling(periods.Length / (double)PeriodLabels);
        axis.LabelFormatter = position => SvgFigure.Label(periods.ElementAtOrDefault((int)Math.Round(position)) ?? "");
        return [.. Enumerable.Range(0, periods.Length).Select(index => (double)index)];
    }
}

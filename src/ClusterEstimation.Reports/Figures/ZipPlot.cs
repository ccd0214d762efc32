using ClusterEstimation.Jobs.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace ClusterEstimation.Reports.Figures;

internal static class ZipPlot
{
    public static List<Tile> Draw(ZipFigure figure, Table table)
    {
        var (centile, lower, upper, covers) = (table.IndexOf("centile"), table.IndexOf("lower"), table.IndexOf("upper"), table.IndexOf("covers"));
        return Panels.Arrange(Panels.Split(table, table.Rows(), figure.Panels), top: 0, (panel, model) =>
        {
            static double At(Datum[] row, int column) => row[column].Number ?? double.NaN;
            var truth = At(panel.First(), table.IndexOf(figure.X.Column));
            var (horizontal, vertical) = (Panels.Axis(AxisPosition.Bottom, figure.X.Label), Panels.Axis(AxisPosition.Left, "Centile of |z|"));
            (vertical.Minimum, vertical.Maximum) = (0, 100);

            // The longest few intervals run off the plot, or they would squeeze the rest into a line.
            double[] reaches = [.. panel.Select(row => Math.Max(At(row, upper) - truth, truth - At(row, lower))).Order()];
            if (1.2 * reaches[reaches.Length * 95 / 100] is var reach && truth + reach > truth)
                (horizontal.Minimum, horizontal.Maximum) = (truth - reach, truth + reach);
            model.Axes.Add(horizontal);
            model.Axes.Add(vertical);

            foreach (var same in panel.GroupBy(row => row[covers].Flag == true))
            {
                var bars = new LineSeries { Color = SvgFigure.Colour(same.Key ? 5 : 1), StrokeThickness = 1.2, MinimumSegmentLength = 0 };
                bars.EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy;
                foreach (var row in same)
                    bars.Points.AddRange(new DataPoint(At(row, lower), At(row, centile)), new DataPoint(At(row, upper), At(row, centile)), DataPoint.Undefined);
                model.Series.Add(bars);
            }

            model.Annotations.Add(new LineAnnotation { Type = LineAnnotationType.Vertical, X = truth, Color = OxyColors.Black, LineStyle = LineStyle.Dash });
            model.Annotations.Add(
                new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = 100 * figure.Level, Color = OxyColors.Black, LineStyle = LineStyle.Solid });
        });
    }
}

using System.Runtime.InteropServices;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace ClusterEstimation.Reports.Figures;

/// <summary>Brings a finished plot's numbers to an ordinary size. Far from it the library's arithmetic overflows, or runs out of digits.</summary>
internal static class Rescaling
{
    /// <summary>The decades either side of 1 in which a logarithmic axis has room to pad itself.</summary>
    private const int MostDecades = 200;

    public static void Apply(PlotModel model)
    {
        // An axis with a fixed step holds labels, not numbers.
        foreach (var axis in model.Axes.Where(axis => double.IsNaN(axis.MajorStep)).ToList())
        {
            var (least, most) = Range(model, axis);
            if (axis is LogarithmicAxis)
            {
                if (Math.Log10(most) > MostDecades || Math.Log10(least) < -MostDecades)
                    DrawLogarithms(model, axis);
            }
            else if (Ruler.For(least, most) is var ruler && ruler != default)
            {
                Use(ruler, model, axis);
            }
        }
    }

    private static (double Least, double Most) Range(PlotModel model, Axis axis)
    {
        if (axis.Minimum < axis.Maximum)
            return (axis.Minimum, axis.Maximum);
        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        Move(model, axis, value =>
        {
            if (double.IsFinite(value) && (value > 0 || axis is not LogarithmicAxis))
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
            return value;
        });
        return (least, most);
    }

    private static void Use(Ruler ruler, PlotModel model, Axis axis)
    {
        Move(model, axis, ruler.Place);
        (axis.Minimum, axis.Maximum) = (ruler.Place(axis.Minimum), ruler.Place(axis.Maximum));
        axis.Title += ruler.Note;
        if (ruler.Exponent != 0)
            axis.MinimumMajorStep = 0;
    }

    private static void DrawLogarithms(PlotModel model, Axis axis)
    {
        Move(model, axis, value => value > 0 ? Math.Log10(value) : double.NaN);
        model.Axes.Remove(axis);
        model.Axes.Add(new LinearAxis
        {
            Position = axis.Position,
            Title = axis.Title,
            AxisTitleDistance = axis.AxisTitleDistance,
            MajorGridlineStyle = axis.MajorGridlineStyle,
            MajorGridlineColor = axis.MajorGridlineColor,
            MinimumMajorStep = 1,
            MinimumRange = 2,
            MinorTickSize = 0,
            LabelFormatter = decade => Ruler.Power((int)Math.Round(decade)),
        });
    }

    /// <summary>Passes each number that is drawn along an axis through a function.</summary>
    private static void Move(PlotModel model, Axis axis, Func<double, double> move)
    {
        double X(double x) => axis.Position == AxisPosition.Bottom ? move(x) : x;
        double Y(double y) => axis.Position == AxisPosition.Left ? move(y) : y;
        double Shade(double value) => axis is IColorAxis ? move(value) : value;
        var lines = model.Series.OfType<LineSeries>().Select(line => line.Points).Concat(model.Series.OfType<AreaSeries>().Select(area => area.Points2));
        foreach (var line in lines)
            Replace(line, point => new DataPoint(X(point.X), Y(point.Y)));
        foreach (var dots in model.Series.OfType<ScatterSeries>())
            Replace(dots.Points, dot => new ScatterPoint(X(dot.X), Y(dot.Y), dot.Size, Shade(dot.Value)));
        foreach (var cells in model.Series.OfType<RectangleSeries>())
            Replace(cells.Items, cell => new RectangleItem(X(cell.A.X), X(cell.B.X), Y(cell.A.Y), Y(cell.B.Y), Shade(cell.Value)));
        foreach (var rule in model.Annotations.OfType<LineAnnotation>())
            (rule.X, rule.Y) = rule.Type == LineAnnotationType.Vertical ? (X(rule.X), rule.Y) : (rule.X, Y(rule.Y));
        foreach (var stretch in model.Annotations.OfType<RectangleAnnotation>())
            (stretch.MinimumX, stretch.MaximumX) = (X(stretch.MinimumX), X(stretch.MaximumX));
    }

    private static void Replace<T>(List<T> items, Func<T, T> change)
    {
        foreach (ref var item in CollectionsMarshal.AsSpan(items))
            item = change(item);
    }
}

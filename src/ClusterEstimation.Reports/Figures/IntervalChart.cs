using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;
using ClusterEstimation.Reports.Tables;

namespace ClusterEstimation.Reports.Figures;

/// <summary>A row for each design, with a point and its interval. Nothing joins one row to the next.</summary>
internal static class IntervalChart
{
    private const int MostRows = 400;

    public static Chart Of(FactView view)
    {
        var rows = view.Facts.Group(view.Facts.Facts, view.Along);
        var places = rows.Take(MostRows).Index().ToDictionary(row => row.Item.Rank, row => row.Index);
        string Name(FactGroup row) =>
            view.Along is [var only]
                ? view.Subject.Labels.Value(view.Facts.Dimensions[only], row.Keys[0])
                : view.Label(view.Along, row);
        var vertical = Axis.Of(view.Along is [var one] ? view.NameOf(one) : "Design", [.. rows.Take(MostRows).Select(Name)]);
        var (count, isCut) = (view.Series.Count, false);
        var (radius, height) = (rows.Count > 40 ? 2.2 : 2.8, 24 + (rows.Count * (12 + (7 * count))));

        Plot Draw(FactGroup plot)
        {
            var horizontal = AxisFor(view, view.IsOneUnit ? view.Facts.Facts : plot.Facts);
            var marks = new List<Mark>(view.Reference is var (value, _) ? [Line.Vertical(value, Pen.Reference)] : []);
            foreach (var (series, style, facts) in view.SeriesIn(plot))
            {
                var offset = 0.7 * (series - ((count - 1) / 2.0)) / count;
                foreach (var fact in facts.Where(fact => fact.Value.Number is not null))
                {
                    if (!places.TryGetValue(view.Facts.RankOf(fact, view.Along), out var place))
                        continue;
                    var at = new Point(fact.Value.Number!.Value, place + offset);
                    var (lower, upper) = view.IntervalOf(fact);
                    Point[] bar = double.IsNaN(lower) ? [] : [at with { X = lower }, at with { X = upper }];
                    var dot = Panels.DotsOf(style, [at]) with { IsHollow = view.IsHollow(fact), Radius = radius };
                    var arrows = Arrows([.. bar, at], horizontal, dot).ToList();
                    marks.AddRange([new Line(bar, new Pen(dot.Colour, 1.1)), dot, .. arrows]);
                    isCut |= arrows.Count > 0;
                }
            }

            return new Plot(view.Label(view.PanelsBy, plot), horizontal, vertical, marks) { Height = height };
        }

        var chart = Panels.Of(view.Caption("Bars"), view.Plots, Draw);
        return chart with
        {
            Caption = chart.Caption
                + (isCut ? " An arrow shows that a point or its interval lies beyond the axis, or has no end." : "")
                + (rows.Count > MostRows ? $" These are the first {MostRows} of {rows.Count:N0} rows." : ""),
            Legend = view.Legend(hasLines: false, hasDots: true),
            SharesX = view.IsOneUnit,
            SharesY = true,
        };
    }

    /// <summary>A few wild intervals are cut, or they would squeeze all the others into a line.</summary>
    private static Axis AxisFor(FactView view, IReadOnlyList<Fact> facts)
    {
        var values = facts.Select(fact => fact.Value.Number).OfType<double>().Order().ToList();
        var ends = facts.Select(view.IntervalOf).SelectMany(ends => new[] { ends.Lower, ends.Upper })
            .Where(double.IsFinite).Concat(values).Order().ToList();
        if (values.Count == 0 || Rounding.IsShare(view.Statistic))
            return new Axis(view.Title);
        if (ends[0] > 0 && values[values.Count * 9 / 10] > 50 * values[values.Count / 10])
        {
            var range = (Math.Max(ends[0], values[0] / 10) / 1.5, 1.5 * Math.Min(ends[^1], 10 * values[^1]));
            return new Axis($"{view.Title} (log scale)", AxisKind.Logarithmic) { Range = range };
        }

        var (low, high) = (ends[ends.Count / 10], ends[^(1 + (ends.Count / 10))]);
        var (least, most) = (Math.Max(ends[0], low - (1.5 * (high - low))), Math.Min(ends[^1], high + (1.5 * (high - low))));
        if (high == low || (least, most) == (ends[0], ends[^1]))
            return new Axis(view.Title);
        (least, most) = view.Reference is var (reference, _)
            ? (Math.Min(least, reference), Math.Max(most, reference))
            : (least, most);
        return new Axis(view.Title) { Range = (least - (0.04 * (most - least)), most + (0.04 * (most - least))) };
    }

    private static IEnumerable<Dots> Arrows(Point[] points, Axis axis, Dots dot)
    {
        var (least, most) = axis.Range ?? (double.MinValue, double.MaxValue);
        Dots Arrow(double edge, Symbol symbol) =>
            dot with { Points = [points[0] with { X = edge }], Symbol = symbol, IsHollow = false };
        if (points.Min(point => point.X) < least)
            yield return Arrow(double.NegativeInfinity, Symbol.LeftArrow);
        if (points.Max(point => point.X) > most)
            yield return Arrow(double.PositiveInfinity, Symbol.RightArrow);
    }
}

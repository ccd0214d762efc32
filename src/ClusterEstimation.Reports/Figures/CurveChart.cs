using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>A statistic against a numeric setting, such as size or power, with the estimators overlaid.</summary>
internal static class CurveChart
{
    private const int MostMarkedPoints = 25;

    public static Chart Of(FactView view)
    {
        var across = view.Along[0];
        var settings = view.Facts.Values[across].ConvertAll(value => value.Number!.Value);
        settings.Sort();

        // Sample sizes such as 25, 100, 400 and 1600 would crowd at the left.
        var isGeometric = settings[0] > 0 && settings[^1] >= 20 * settings[0]
            && settings[settings.Count / 2] < settings[^1] / 3.5;
        var kind = isGeometric ? AxisKind.Logarithmic
            : settings.TrueForAll(double.IsInteger) ? AxisKind.Whole
            : AxisKind.Linear;
        var hasDots = settings.Count <= MostMarkedPoints;

        Point At(Fact fact) => new(fact.Keys[across].Number!.Value, fact.Value.Number ?? double.NaN);
        Plot Draw(FactGroup plot)
        {
            var (bands, lines) = (new List<Mark>(), new List<Mark>());
            foreach (var (_, series, unsorted) in view.SeriesIn(plot))
            {
                var facts = unsorted.OrderBy(fact => At(fact).X).ToList();
                var ends = facts.Select(fact => (At(fact).X, view.IntervalOf(fact).Lower, view.IntervalOf(fact).Upper));

                // Estimators that differ only in their standard errors would stack their bands into a dark one.
                if (Area.Between(ends, Colour.Of(series).Sheer) is var band && !bands.Exists(other => other.Points.SequenceEqual(band.Points)))
                    bands.Add(band);
                lines.Add(new Line(facts.ConvertAll(At), Pen.Of(series)));
                lines.AddRange(facts.Where(fact => hasDots || view.IsHollow(fact)).GroupBy(view.IsHollow, At)
                    .Select(same => Panels.DotsOf(series, same) with { IsHollow = same.Key }));
            }

            // A rejection rate is read against zero.
            if (view.Statistic is "rejection_rate" or "size_adjusted_power")
                bands.Add(Line.Horizontal(0, new Pen(Colour.Pale, 0.8)));
            if (view.Reference is var (value, _))
                bands.Add(Line.Horizontal(value, Pen.Reference));
            return new Plot(
                view.Label(view.PanelsBy, plot), new Axis(view.NameOf(across), kind), new Axis(view.Title),
                [.. bands, .. lines]);
        }

        var chart = view.Arranged(Panels.Of(view.Caption("Bands"), view.Plots, Draw));
        return chart with { Legend = view.Legend(hasLines: true, hasDots), SharesX = true, SharesY = view.IsOneUnit };
    }
}

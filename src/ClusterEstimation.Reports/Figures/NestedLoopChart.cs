using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>All the designs in turn, as steps, above a key to each setting: Rücker and Schwarzer (2014).</summary>
internal static class NestedLoopChart
{
    private const int MostPlots = 6, MostListed = 8;

    public static Chart Of(FactView view)
    {
        var designs = view.Facts.Group(view.Facts.Facts, view.Along);
        var places = designs.Index().ToDictionary(design => design.Item.Rank, design => design.Index);
        var along = new Axis("", AxisKind.Bare) { Range = (0, designs.Count) };
        static Point[] Step(int place, double height) => [new(place, height), new(place + 1, height)];

        Plot Draw(FactGroup plot)
        {
            var marks = new List<Mark>(view.Reference is var (value, _) ? [Line.Horizontal(value, Pen.Reference)] : []);
            foreach (var (_, series, facts) in view.SeriesIn(plot))
            {
                var heights = Enumerable.Repeat(double.NaN, designs.Count).ToArray();
                facts.ForEach(
                    fact => heights[places[view.Facts.RankOf(fact, view.Along)]] = fact.Value.Number ?? double.NaN);
                marks.Add(new Line([.. heights.SelectMany((height, place) => Step(place, height))], Pen.Of(series) with { Width = 1.1 }));
            }

            return new Plot(view.Label(view.PanelsBy, plot), along, new Axis(view.Title), marks) { Height = view.PanelsBy.Count == 0 ? 240 : 150 };
        }

        Plot Key(int dimension, int order)
        {
            var values = view.Facts.Values[dimension];
            var heights = values.Index().ToDictionary(value => value.Item, value => value.Index);
            var names = values.ConvertAll(value => view.Subject.Labels.Value(view.Facts.Dimensions[dimension], value));
            var listed = string.Join(", ", names.Count <= MostListed ? names : [.. names[..3], "…", names[^1]]);
            var steps = new Line(
                [.. designs.SelectMany((design, place) => Step(place, heights[design.Keys[order]]))], new Pen(Colour.Grey, 1));
            var vertical = new Axis("", AxisKind.Bare) { Range = (-0.15 * values.Count, (1.15 * values.Count) - 1) };
            return new Plot($"{view.NameOf(dimension)}: {listed}", along, vertical, [steps]) { Height = 20 };
        }

        var plots = view.Plots;
        var largest = view.Facts.Facts.Where(fact => !fact.HasHeavyTails).Max(fact => fact.Error);
        var caption = $"{view.Opening} The {designs.Count:N0} designs run from left to right, and each grey line "
            + "steps up through the values of one setting."
            + (view.Facts.IsSimulated && largest is not null ? $" Monte Carlo standard errors reach {largest:G2}" : "")
            + (!view.Facts.IsSimulated || largest is null ? ""
                : view.Facts.Facts.Any(fact => fact.HasHeavyTails) ? ", but for figures that a few replications dominate."
                : ".")
            + (plots.Count > MostPlots ? $" These are the first {MostPlots} of {plots.Count:N0} panels." : "");
        return new Chart(caption, [.. plots.Take(MostPlots).Select(Draw), .. view.Along.Select(Key)])
        {
            Legend = view.Legend(hasLines: true, hasDots: false),
        };
    }
}

using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>A heat plot: one setting across, the others down, and a colour for the statistic.</summary>
internal static class DesignGridChart
{
    /// <summary>More would make a report slow to open.</summary>
    private const int MostCells = 20_000;

    public static Chart Of(FactView view)
    {
        var (across, down) = (view.Along[..1], view.Along[1..]);
        var (columns, rows) = (view.Facts.Group(view.Facts.Facts, across), view.Facts.Group(view.Facts.Facts, down));
        var (columnOf, rowOf) = (Places(columns), Places(rows));
        var all = view.Plots;
        var plots = all.Take(Math.Max(1, MostCells / (columns.Count * rows.Count))).ToList();
        static bool IsShown(Fact fact) => fact is { Value.Number: not null, HasHeavyTails: false };
        var values = plots.SelectMany(plot => plot.Facts).Where(IsShown).Select(fact => fact.Value.Number!.Value)
            .DefaultIfEmpty().ToList();

        // A bias of either sign is read against zero, in the middle of the scale.
        var (least, most) = (values.Min(), values.Max());
        var colours = view.Statistic == "bias" && least < 0 && most > 0
            ? new ColourScale(view.Title, -Math.Max(-least, most), Math.Max(-least, most))
            : new ColourScale(view.Title, least, most);

        Axis AxisOf(List<int> dimensions, List<FactGroup> groups) => dimensions is [var only]
            ? Axis.Of(view.NameOf(only), groups.ConvertAll(group => view.Subject.Labels.Value(view.Facts.Dimensions[only], group.Keys[0])))
            : Axis.Of("Design", groups.ConvertAll(group => view.Label(dimensions, group)));
        var (horizontal, vertical) = (AxisOf(across, columns), AxisOf(down, rows));
        Plot Draw(FactGroup plot)
        {
            var shades = new int?[columns.Count, rows.Count];
            foreach (var fact in plot.Facts.Where(IsShown))
            {
                var (column, row) = (columnOf[view.Facts.RankOf(fact, across)], rowOf[view.Facts.RankOf(fact, down)]);
                shades[column, row] = colours.ShadeOf(fact.Value.Number!.Value);
            }

            var cells = HeatMapChart.Cells(shades, Edges(columns.Count), Edges(rows.Count));
            return new Plot(view.Label(view.PanelsBy, plot), horizontal, vertical, [.. cells]) { Height = 150 };
        }

        var caption = view.Opening
            + (view.Facts.Facts.Any(fact => fact.HasHeavyTails)
                ? " A cell is blank where a few replications dominate it."
                : "")
            + (plots.Count < all.Count ? $" These are the first {plots.Count} of {all.Count:N0} panels." : "");
        return Panels.Of(caption, plots, Draw) with { Colours = colours, SharesY = true };
    }

    private static Dictionary<Int128, int> Places(List<FactGroup> groups) =>
        groups.Index().ToDictionary(group => group.Item.Rank, group => group.Index);

    private static double[] Edges(int count) => [.. Enumerable.Range(0, count + 1).Select(place => place - 0.5)];
}

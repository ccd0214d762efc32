using ClusterEstimation.Models.Simulation;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>One side of the moments on the rows of a sample. Threads may share it.</summary>
internal sealed record Side(SeriesPlan Series, Layout Layout, Presence Presence, SumPlan Sums)
{
    public int Targets => Series.Targets.Length;

    /// <summary>In each lane that computes it.</summary>
    public long Numbers => (long)Series.Columns * (Layout.Rows + (2 * Series.Margin));

    /// <param name="series">What to compute.</param>
    /// <param name="layout">The rows.</param>
    /// <param name="presence">Where its series exist.</param>
    /// <param name="common">The rows of every statistic; null for each to use all that it can.</param>
    public static Side Of(SeriesPlan series, Layout layout, Presence presence, int[]? common) => new(
        series, layout, presence, new SumPlan(
            series, Array.ConvertAll(series.Arguments, views => common ?? Presence.RowsOf(presence.Of(views)))));

    /// <summary>The fewest rows that a statistic in a target uses.</summary>
    public int RowsOf(int target) => Series.Gradients[target].Keys
        .Select(leaf => Sums.GroupOf[Array.IndexOf(Series.Leaves, leaf)].Rows.Length).DefaultIfEmpty().Min();
}

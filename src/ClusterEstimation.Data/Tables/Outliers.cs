using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Timelines;
using ClusterEstimation.Jobs.Settings;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Data.Tables;

/// <summary>Finds a value far from all the rest, among rows that have no order in which to look for <see cref="Leaps"/>.</summary>
internal static class Outliers
{
    private const int Factor = 8, FewestRows = 12;

    /// <summary>A sentence on the furthest, or null.</summary>
    public static string? Find(List<Observation> rows, string name, FoundTable table)
    {
        if (rows.Count < FewestRows)
            return null;

        var median = rows.Select(row => row.Value).Median();
        double Distance(Observation row) => Math.Abs(row.Value - median);

        // Rounding the rank down leaves out at least one row.
        var (furthest, usual) = (rows.MaxBy(Distance), Statistics.OrderStatistic(rows.Select(Distance), (int)(rows.Count * 99L / 100)));
        return usual > 0 && Distance(furthest) > Factor * usual
            ? $"{furthest.Value:G6} in column {Wording.Quote(name)} on {table.RowWord} {furthest.Line} is over {Factor} times as far from the median, " +
              $"{median:G6}, as 99% of the values are. Check for a mistyped value or other units. Even if it is right, it can decide the result."
            : null;
    }
}

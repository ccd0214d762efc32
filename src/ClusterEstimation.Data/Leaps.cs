using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Data;

/// <summary>Finds a change that dwarfs those around it, as a slipped decimal mark or a new unit makes. One is enough to decide most fits.</summary>
internal static class Leaps
{
    private const int Factor = 8, Reach = 25, FewestRows = 12;

    /// <summary>A sentence on the first, or null. A new unit also scales the changes after it, so a positive series is judged in logarithms too.</summary>
    public static string? Find(ScannedColumn column) => Find(column, (from, to) => to - from)
        ?? (column.Rows.TrueForAll(row => row.Value > 0) ? Find(column, (from, to) => PortableMath.Log(to / from)) : null);

    private static string? Find(ScannedColumn column, Func<double, double, double> difference)
    {
        var rows = column.Rows;
        double Change(int t) => Math.Abs(difference(rows[t - 1].Value, rows[t].Value));
        string Place(int t) => column.Kind is null ? $"as value {t + 1:N0}" : $"in {column.PeriodOf(rows[t])}";

        // Where a series mostly stands still, as a policy rate does, it is judged by its moves elsewhere too.
        bool MostlyStandsStill(int first, int end) => 2 * Enumerable.Range(first, end - first).Count(t => Change(t) == 0) > end - first;
        var usual = new Lazy<double>(() => Enumerable.Range(1, rows.Count - 1).Select(Change).Where(change => change > 0).Median());
        for (var t = 1; t < rows.Count && rows.Count >= FewestRows; t++)
        {
            // The next change is left out, since it may be the way back from a single wrong value.
            var (limit, first, end) = (Change(t) / Factor, Math.Max(1, t - Reach), Math.Min(rows.Count, t + Reach + 1));
            var other = first;
            while (other < end && (other - t is 0 or 1 || Change(other) < limit))
                other++;
            if (other == end && (!MostlyStandsStill(first, end) || limit > usual.Value))
            {
                return $"{Wording.Quote(column.Name)} leaps from {rows[t - 1].Value:G6} to {rows[t].Value:G6} {Place(t)}, over {Factor} times " +
                    "the other changes around it. Check for a mistyped value or a change of units. Even if it is right, it can decide the result.";
            }
        }

        return null;
    }
}

using ClusterEstimation.Data.Columns;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Data.Timelines;

/// <summary>Finds a change that dwarfs those around it, as a slipped decimal mark or a new unit makes. One is enough to decide most fits.</summary>
internal static class Leaps
{
    private const int Factor = 8, Reach = 25, FewestRows = 12;

    /// <summary>A sentence on the first, or null. A new unit also scales the changes after it, so a positive series is judged in logarithms too.</summary>
    public static string? Find(ScannedColumn column)
    {
        var rows = column.Rows;
        if (rows.Count < FewestRows)
            return null;

        var changes = new double[rows.Count - 1];
        string? Judge(Func<double, double, double> difference, string measure)
        {
            for (var t = 0; t < changes.Length; t++)
                changes[t] = Math.Abs(difference(rows[t].Value, rows[t + 1].Value));
            if (FirstAmong(changes) is not { } leap)
                return null;
            return $"{column.Quoted} leaps from {rows[leap].Value:G6} to {rows[leap + 1].Value:G6} "
                + $"{column.PlaceOf(rows[leap + 1])}, " +
                $"over {Factor} times the ordinary changes around it{measure}. " +
                "Check for a mistyped value or a change of units. Even if it is right, it can decide the result.";
        }

        return Judge((from, to) => to - from, "")
            ?? (rows.TrueForAll(row => row.Value > 0) ? Judge((from, to) => PortableMath.Log(to / from), " in logarithms") : null);
    }

    private static int? FirstAmong(double[] changes)
    {
        // Where a series mostly stands still, as a policy rate does, it is judged by its moves elsewhere too.
        bool MostlyStandsStill(int first, int end) => 2 * changes.AsSpan(first..end).Count(0.0) > end - first;
        var usual = new Lazy<double>(() => changes.Where(change => change > 0).Median());
        for (var t = 0; t < changes.Length; t++)
        {
            var (limit, first, end) = (changes[t] / Factor, Math.Max(0, t - Reach), Math.Min(changes.Length, t + Reach + 1));

            // Slips would hide each other, so an eighth of the changes may be leaps too. A true spike has changes of the sizes in between.
            var spare = (end - first) / 8;
            for (var other = first; other < end && spare >= 0; other++)
            {
                // The next change is left out, since it may be the way back from a single wrong value.
                if (other - t is not (0 or 1) && changes[other] >= limit)
                    spare = changes[other] >= changes[t] / 2 ? spare - 1 : -1;
            }

            if (spare >= 0 && (!MostlyStandsStill(first, end) || limit > usual.Value))
                return t;
        }

        return null;
    }
}

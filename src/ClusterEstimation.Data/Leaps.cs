using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Data;

/// <summary>Finds a change that dwarfs those around it, as a slipped decimal mark or a new unit makes. One is enough to decide most fits.</summary>
internal static class Leaps
{
    private const int Reach = 25, FewestRows = 12;

    /// <summary>Two slips would hide each other, so a larger factor lets an eighth of the changes around be large too.</summary>
    private static readonly (int Factor, double Spared)[] Rules = [(8, 0), (20, 0.125)];

    /// <summary>A sentence on the first, or null. A new unit also scales the changes after it, so a positive series is judged in logarithms too.</summary>
    public static string? Find(ScannedColumn column, string rowWord)
    {
        var rows = column.Rows;
        if (rows.Count < FewestRows)
            return null;

        var changes = new double[rows.Count - 1];
        string? Judge(Func<double, double, double> difference, string measure)
        {
            for (var t = 0; t < changes.Length; t++)
                changes[t] = Math.Abs(difference(rows[t].Value, rows[t + 1].Value));
            if (FirstAmong(changes) is not var (leap, (factor, spared)))
                return null;
            var place = column.Kind is null ? $"on {rowWord} {rows[leap + 1].Line}" : $"in {column.PeriodOf(rows[leap + 1])}";
            return $"{Wording.Quote(column.Name)} leaps from {rows[leap].Value:G6} to {rows[leap + 1].Value:G6} {place}, " +
                $"over {factor} times {(spared > 0 ? "most" : "the")} other changes around it{measure}. " +
                "Check for a mistyped value or a change of units. Even if it is right, it can decide the result.";
        }

        return Judge((from, to) => to - from, "")
            ?? (rows.TrueForAll(row => row.Value > 0) ? Judge((from, to) => PortableMath.Log(to / from), " in logarithms") : null);
    }

    private static (int Change, (int Factor, double Spared) Rule)? FirstAmong(double[] changes)
    {
        // Where a series mostly stands still, as a policy rate does, it is judged by its moves elsewhere too.
        bool MostlyStandsStill(int first, int end) => 2 * changes.AsSpan(first..end).Count(0.0) > end - first;
        var usual = new Lazy<double>(() => changes.Where(change => change > 0).Median());
        for (var t = 0; t < changes.Length; t++)
        {
            var (first, end) = (Math.Max(0, t - Reach), Math.Min(changes.Length, t + Reach + 1));
            foreach (var rule in Rules)
            {
                // The next change is left out, since it may be the way back from a single wrong value.
                var (limit, spare) = (changes[t] / rule.Factor, (int)(rule.Spared * (end - first)));
                for (var other = first; other < end && spare >= 0; other++)
                    spare -= other - t is 0 or 1 || changes[other] < limit ? 0 : 1;
                if (spare >= 0 && (!MostlyStandsStill(first, end) || limit > usual.Value))
                    return (t, rule);
            }
        }

        return null;
    }
}

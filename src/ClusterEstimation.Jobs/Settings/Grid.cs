using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Globalization;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>The values that a parameter takes, in increasing order. In a job file it is a range, a list or one number.</summary>
public sealed class Grid
{
    /// <summary>The most points that a grid may have.</summary>
    public const int MaxPoints = 1_000_000;

    private const int RangesRemembered = 16;

    // The designs of a campaign repeat their ranges, and a long one is slow to make and large to keep.
    private static readonly ConcurrentDictionary<(double From, double To, int Points), Grid> Recent = new();

    private Grid(ImmutableArray<double> points, bool isRange) => (Points, IsRange) = (points, isRange);

    /// <summary>The values, distinct and increasing.</summary>
    public ImmutableArray<double> Points { get; }

    internal bool IsRange { get; }

    /// <summary>Evenly spaced points, both ends included, each the double nearest to its decimal value: 0.3, not 0.30000000000000004.</summary>
    /// <exception cref="InputException">The ends are not in order, or the number of points is out of range.</exception>
    public static Grid Range(double from, double to, int points)
    {
        if (points is < 1 or > MaxPoints)
            throw new InputException($"a grid has from 1 to {MaxPoints:N0} points, not {points:N0}.");
        if (from > to)
            throw new InputException($"'from' ({from}) must not exceed 'to' ({to}).");
        if (points == 1)
            return from == to ? Of(from) : throw new InputException($"one point cannot reach from {from} to {to}; write the one number alone.");

        if (Recent.Count > RangesRemembered)
            Recent.Clear();
        return Recent.GetOrAdd(
            (from, to, points), _ => new Grid(Checked(EvenlySpaced(from, to, points)), isRange: true));
    }

    /// <summary>The given points, in any order.</summary>
    /// <exception cref="InputException">There are none or too many, or one is repeated or not finite.</exception>
    public static Grid Of(params IEnumerable<double> points) => new(Checked([.. points.Order()]), isRange: false);

    private static ImmutableArray<double> Checked(double[] sorted)
    {
        if (sorted.Length is < 1 or > MaxPoints)
            throw new InputException($"a grid has from 1 to {MaxPoints:N0} points, not {sorted.Length:N0}.");
        for (var i = 0; i < sorted.Length; i++)
        {
            if (!double.IsFinite(sorted[i]))
                throw new InputException($"a grid point must be a finite number, not {sorted[i]}.");
            if (i > 0 && sorted[i] <= sorted[i - 1])
                throw new InputException($"the point {sorted[i]} occurs twice.");
            sorted[i] += 0.0; // Turns −0 into 0.
        }

        return [.. sorted];
    }

    private static double[] EvenlySpaced(double from, double to, int points)
    {
        var values = new double[points];
        for (var i = 1; i < points - 1; i++)
            values[i] = Between(from, to, i, points - 1);
        (values[0], values[^1]) = (from, to);
        return values;
    }

    private static double Between(double from, double to, int step, int steps)
    {
        if (Math.Max(Math.Abs(from), Math.Abs(to)) is not (> 1e-9 and < 1e15))
            return (from / steps * (steps - step)) + (to / steps * step);

        // Casts between double and decimal round to 15 digits; going through text does not.
        static decimal AsWritten(double x) => decimal.Parse(x.ToString(CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture);
        var exact = ((AsWritten(from) * (steps - step)) + (AsWritten(to) * step)) / steps;
        return double.Parse(exact.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}

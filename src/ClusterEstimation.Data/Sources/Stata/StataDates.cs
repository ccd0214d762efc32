using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Sources.Stata;

/// <summary>Stata counts time from the start of 1960, in the unit that a variable's display format names.</summary>
internal static class StataDates
{
    private const int FirstYear = 1960;
    private const double MillisecondsInDay = 86_400_000;

    /// <summary>The d of %td, the m of %tm and so on; null for any other format, and for years, which are plain.</summary>
    public static char? UnitOf(string format) => format.Replace("%-", "%", StringComparison.Ordinal) switch
    {
        ['%', 't', ('d' or 'w' or 'm' or 'q' or 'h' or 'c' or 'C') and var unit, ..] => char.ToLowerInvariant(unit),
        ['%', 'd', ..] => 'd',
        _ => null,
    };

    /// <summary>Null for a count that leaves the calendar.</summary>
    public static string? TextOf(double count, char unit)
    {
        var (whole, perYear) = (Math.Floor(unit == 'c' ? count / MillisecondsInDay : count), PerYear(unit));
        if (Math.Abs(whole / perYear) > 900)
            return null;
        var year = FirstYear + (int)Math.Floor(whole / perYear);
        var part = (int)(whole - ((year - FirstYear) * perYear));
        return unit switch
        {
            'w' => $"{year}w{part + 1}",
            'm' => new Period(PeriodKind.Month, (12 * year) + part).ToString(),
            'h' => new Period(PeriodKind.Month, (12 * year) + (6 * part)).ToString(),
            'q' => new Period(PeriodKind.Quarter, (4 * year) + part).ToString(),
            'c' => $"{new DateTime(FirstYear, 1, 1).AddMilliseconds(count):yyyy-MM-dd HH:mm:ss}",
            _ => $"{new DateOnly(FirstYear, 1, 1).AddDays((int)whole):yyyy-MM-dd}",
        };
    }

    private static int PerYear(char unit) => unit switch { 'w' => 52, 'm' => 12, 'q' => 4, 'h' => 2, _ => 365 };
}

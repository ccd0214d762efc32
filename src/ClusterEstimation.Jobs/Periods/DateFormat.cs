using System.Globalization;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Periods;

/// <summary>What the digits after a year's point count.</summary>
internal enum FractionKind
{
    None,

    /// <summary>1987.4 is the fourth quarter.</summary>
    Quarter,

    /// <summary>1987.4 is April.</summary>
    Month,

    /// <summary>Shiller's: 1871.01 is January, and 1871.1 is October.</summary>
    Hundredths,

    /// <summary>R's: 1987.25 is April.</summary>
    OfYear,
}

/// <summary>What the digits at the end of a whole number count, after a year.</summary>
internal enum CompactKind
{
    None,

    /// <summary>198701, 19871 and 19870131. 198713 is the whole year.</summary>
    Calendar,

    /// <summary>19874 and 198704.</summary>
    Quarter,
}

/// <summary>Whole numbers count the time since 1970 began in UTC.</summary>
/// <param name="PerSecond">1 for seconds, 1000 for milliseconds, and so on.</param>
/// <param name="IsIntraday">Whether a period is a count of seconds, since a day has several rows.</param>
/// <param name="IsEve">Whether each is a midnight to the east, and so stands for the next day.</param>
internal sealed record UnixTime(long PerSecond, bool IsIntraday, bool IsEve = false)
{
    public Period? Read(long count)
    {
        var seconds = (count / PerSecond) - (count % PerSecond < 0 ? 1 : 0);
        if (IsIntraday)
            return seconds is >= int.MinValue and <= int.MaxValue ? new Period(PeriodKind.Integer, (int)seconds) : null;
        return seconds is > -10_000_000_000 and < 10_000_000_000
            ? new Period(
                PeriodKind.Day, DateOnly.FromDateTime(DateTime.UnixEpoch.AddSeconds(seconds)).DayNumber + (IsEve ? 1 : 0))
            : null;
    }
}

/// <summary>What a column's dates mean where one cell cannot say.</summary>
/// <param name="Order">Of day and month.</param>
/// <param name="Fractions">See <see cref="FractionKind"/>.</param>
/// <param name="Compact">See <see cref="CompactKind"/>.</param>
/// <param name="LastYear">Two-digit years fall in the century that ends here.</param>
internal sealed record DateFormat(
    DateOrder? Order = null,
    FractionKind Fractions = FractionKind.None,
    CompactKind Compact = CompactKind.None,
    int? LastYear = null)
{
    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];

    /// <summary>Whether 2009-10 is the year that runs into 2010.</summary>
    public bool HasSplitYears { get; init; }

    public UnixTime? Unix { get; init; }

    public Period? Read(WrittenDate date)
    {
        if ((date.HasShortYear ? LastYear - ((LastYear - date.Year) % 100) : date.Year) is not { } year)
            return null;
        return date.Shape switch
        {
            DateShape.Whole or DateShape.Stamp when Unix is not null => Unix.Read(date.Count),
            DateShape.Whole when Compact != CompactKind.None => Compacted(year),
            DateShape.Whole when Fractions == FractionKind.None => new Period(PeriodKind.Integer, year),
            DateShape.Whole or DateShape.Fraction => WithFraction(year, date.First, date.Second),
            DateShape.SplitYear or DateShape.Month when HasSplitYears && date.MayBeSplitYear => Year(year),
            DateShape.Year => Year(year),
            DateShape.Quarter => Quarter(year, date.First),
            DateShape.Month => Month(year, date.First),
            DateShape.IsoWeek => Monday(year, date.First),
            DateShape.Day => Day(year, date.First, date.Second),
            DateShape.DayOrMonth when Order == DateOrder.DayFirst => Day(year, date.Second, date.First),
            DateShape.DayOrMonth when Order == DateOrder.MonthFirst => Day(year, date.First, date.Second),
            _ => null,
        };
    }

    private static Period? Year(int year) => year is >= 1000 and <= 2999 ? new Period(PeriodKind.Integer, year) : null;

    private static Period? Monday(int year, int week) => Year(year) is not null && week <= ISOWeek.GetWeeksInYear(year)
        ? new Period(PeriodKind.Day, ISOWeek.ToDateOnly(year, week, DayOfWeek.Monday).DayNumber)
        : null;

    private static Period? Quarter(int year, int quarter) =>
        year is >= 1000 and <= 9999 && quarter is >= 1 and <= 4
            ? new Period(PeriodKind.Quarter, (4 * year) + quarter - 1)
            : null;

    private static Period? Month(int year, int month) =>
        year is >= 1000 and <= 9999 && month is >= 1 and <= 12
            ? new Period(PeriodKind.Month, (12 * year) + month - 1)
            : null;

    private static Period? Day(int year, int month, int day) =>
        Month(year, month) is not null && day >= 1 && day <= DateTime.DaysInMonth(year, month)
        ? new Period(PeriodKind.Day, new DateOnly(year, month, day).DayNumber)
        : null;

    private Period? Compacted(int digits)
    {
        var (year, part) = Math.DivRem(digits, digits < 100_000 ? 10 : 100);
        return digits >= 1_000_000 ? Day(digits / 10000, digits / 100 % 100, part)
            : digits < 10_000 ? Year(digits)
            : Compact == CompactKind.Quarter ? Quarter(year, part)
            : part == 13 ? Year(year)
            : Month(year, part);
    }

    private Period? WithFraction(int year, int digits, int count) => Fractions switch
    {
        FractionKind.Quarter => Quarter(year, digits),
        FractionKind.Month => Month(year, digits),
        FractionKind.Hundredths when count <= 2 => Month(year, count == 1 ? 10 * digits : digits),
        FractionKind.OfYear when 12 * digits / PowersOfTen[count] is var months
            && Math.Abs(months - Math.Round(months)) < 0.05 =>
            Month(year, (int)Math.Round(months) + 1),
        _ => null,
    };
}

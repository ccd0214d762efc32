using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterEstimation.Jobs;

internal enum PeriodKind
{
    /// <summary>A year, or a row number.</summary>
    Integer,
    Quarter,
    Month,
    Day,
}

/// <summary>A period as it was written. <paramref name="Number"/> is the integer itself, or counts quarters, months or days.</summary>
internal readonly partial record struct Period(PeriodKind Kind, int Number)
{
    public const string Forms = "1987-01-31, 1987-01, 1987Q1 or a whole number";

    /// <summary>Whether the period has a place in the calendar. An integer does if it could be a year.</summary>
    public bool IsDate => Kind != PeriodKind.Integer || Number is >= 1000 and <= 2999;

    public DateOnly FirstDay => Kind switch
    {
        PeriodKind.Integer => new DateOnly(Number, 1, 1),
        PeriodKind.Quarter => new DateOnly(Number / 4, (Number % 4 * 3) + 1, 1),
        PeriodKind.Month => new DateOnly(Number / 12, (Number % 12) + 1, 1),
        _ => DateOnly.FromDayNumber(Number),
    };

    /// <summary>Reads back the label of a series. What users write in files and under <c>from</c> is the data reader's to judge.</summary>
    public static Period? Parse(string text)
    {
        if (int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var integer))
            return new Period(PeriodKind.Integer, integer);
        if (Calendar().Match(text) is not { Success: true } match)
            return null;

        int Part(string name) => int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
        var year = Part("year");
        if (match.Groups["quarter"].Success)
            return new Period(PeriodKind.Quarter, (4 * year) + Part("quarter") - 1);
        if (!match.Groups["day"].Success)
            return new Period(PeriodKind.Month, (12 * year) + Part("month") - 1);
        return Part("day") <= DateTime.DaysInMonth(year, Part("month"))
            ? new Period(PeriodKind.Day, new DateOnly(year, Part("month"), Part("day")).DayNumber)
            : null;
    }

    /// <summary>The period of a coarser or equal kind in which this one starts.</summary>
    public Period As(PeriodKind kind) => kind == Kind ? this : new(kind, kind switch
    {
        PeriodKind.Integer => FirstDay.Year,
        PeriodKind.Quarter => (4 * FirstDay.Year) + ((FirstDay.Month - 1) / 3),
        PeriodKind.Month => (12 * FirstDay.Year) + FirstDay.Month - 1,
        _ => FirstDay.DayNumber,
    });

    /// <summary>Negative if this period lies before the other, positive if after, and zero if one contains the other.</summary>
    public int CompareWith(Period other)
    {
        var coarser = Kind < other.Kind ? Kind : other.Kind;
        return As(coarser).Number.CompareTo(other.As(coarser).Number);
    }

    public override string ToString() => Kind switch
    {
        PeriodKind.Integer => $"{Number}",
        PeriodKind.Quarter => $"{Number / 4}Q{(Number % 4) + 1}",
        PeriodKind.Month => $"{FirstDay:yyyy-MM}",
        _ => $"{FirstDay:yyyy-MM-dd}",
    };

    [GeneratedRegex("^(?<year>[1-9][0-9]{3})(?:[- ]?[Qq](?<quarter>[1-4])|-(?<month>0[1-9]|1[0-2])(?:-(?<day>0[1-9]|[12][0-9]|3[01])(?:[ T]00:00:00)?)?)$")]
    private static partial Regex Calendar();
}

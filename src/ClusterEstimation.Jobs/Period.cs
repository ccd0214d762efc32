using ClusterEstimation.Jobs.Periods;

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
internal readonly record struct Period(PeriodKind Kind, int Number)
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

    /// <summary>Reads a series' label. A form that only a whole column could settle, such as 1987.1, is no period.</summary>
    public static Period? Parse(string text) => DateText.Parse(text) is { } date ? new DateFormat().Read(date) : null;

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
}

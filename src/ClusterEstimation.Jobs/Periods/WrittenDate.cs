namespace ClusterEstimation.Jobs.Periods;

internal enum DateShape
{
    /// <summary>A year, a count, or digits such as 198701.</summary>
    Whole,

    /// <summary>A whole number too large for a count, as Unix time in milliseconds is.</summary>
    Stamp,

    /// <summary>A year and the digits after a point or a colon: 1871.1, 1987.25 or 1987:4.</summary>
    Fraction,

    /// <summary>Plainly a year, as FY1987 and 1987 M13 are.</summary>
    Year,

    /// <summary>A year and the one after it: 1987/88.</summary>
    SplitYear,
    Quarter,
    Month,
    IsoWeek,
    Day,

    /// <summary>A day and a month in unknown order, before the year.</summary>
    DayOrMonth,
}

/// <summary>A date as it stands in one cell. What some shapes mean, only the whole column can tell.</summary>
/// <param name="Shape">Its form.</param>
/// <param name="Year">The year, perhaps of two digits; or the whole number.</param>
/// <param name="First">The quarter, the month, the week, the first of day and month, or the fraction's digits.</param>
/// <param name="Second">The day, the second of day and month, or the number of the fraction's digits.</param>
internal readonly record struct WrittenDate(DateShape Shape, int Year, int First = 0, int Second = 0)
{
    /// <summary>Its value, if it is a whole number or a stamp.</summary>
    public long Count { get; init; } = Year;

    /// <summary>Whether it says that it is fiscal, as FY1987 does.</summary>
    public bool IsFiscal { get; init; }

    /// <summary>Whether a status flag stands beside it.</summary>
    public bool IsFlagged { get; init; }

    public bool IsCount => Shape is DateShape.Whole or DateShape.Stamp;

    public bool HasShortYear => !IsCount && Year < 100;

    /// <summary>2009-10 is a month, or the year that runs into 2010.</summary>
    public bool MayBeSplitYear => Shape == DateShape.SplitYear || (Shape == DateShape.Month && First == (Year + 1) % 100);
}

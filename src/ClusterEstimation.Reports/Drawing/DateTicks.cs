namespace ClusterEstimation.Reports.Drawing;

/// <summary>Ticks on the calendar's own marks: days, Mondays, firsts of months, and round years.</summary>
internal static class DateTicks
{
    private const int MostTicks = 12;

    private static readonly int[] DaySteps = [1, 2, 7, 14], MonthSteps = [1, 2, 3, 6];

    /// <summary>Ever wider spacings for a range of day numbers.</summary>
    public static IEnumerable<IEnumerable<(double At, string Text)>> Choices(double least, double most)
    {
        var (first, last) = (DayOf(Math.Ceiling(least)), DayOf(Math.Floor(most)));
        IEnumerable<(double, string)> Labelled(IEnumerable<DateOnly> days, Func<DateOnly, string> text) =>
            days.Where(day => day >= first && day <= last).Select(day => ((double)day.DayNumber, text(day)));

        var span = last.DayNumber - first.DayNumber;
        foreach (var step in DaySteps.Where(step => span <= MostTicks * step))
        {
            // Day 0 was a Monday.
            var days = Enumerable.Range(first.DayNumber, span + 1).Where(day => day % step == 0);
            yield return Labelled(days.Select(DateOnly.FromDayNumber), day => $"{day:d MMM yyyy}");
        }

        var years = Enumerable.Range(first.Year, last.Year - first.Year + 1).ToList();
        foreach (var step in MonthSteps.Where(step => span <= MostTicks * step * 31))
        {
            var months = years.SelectMany(
                _ => Enumerable.Range(0, 12 / step), (year, i) => new DateOnly(year, 1 + (i * step), 1));
            yield return Labelled(months, day => $"{day:MMM yyyy}");
        }

        foreach (var step in Scale.RoundSteps(years.Count).Where(step => step >= 1))
            yield return Labelled(
                years.Where(year => year % step == 0).Select(year => new DateOnly(year, 1, 1)), day => $"{day.Year}");
    }

    private static DateOnly DayOf(double number) =>
        DateOnly.FromDayNumber((int)Math.Clamp(number, 0, DateOnly.MaxValue.DayNumber));
}

namespace ClusterEstimation.Data.Periods;

/// <summary>
/// Midnight in Tokyo is stored as 15:00 UTC on the day before, which would put the first of a month in the wrong one.
/// </summary>
internal static class Midnights
{
    /// <summary>Whether times in UTC are plainly such: each is followed by a month's first day, or by a weekday.</summary>
    public static bool AreEastOfGreenwich(IReadOnlyList<DateTime> times)
    {
        // Clocks are at most 14 hours ahead, in steps of a quarter.
        static bool MayBeMidnight(DateTime time) => time.Hour >= 10 && time.Ticks % (15 * TimeSpan.TicksPerMinute) == 0;
        static bool EndsMonth(DateTime time) => time.Day == DateTime.DaysInMonth(time.Year, time.Month);
        bool FallsOn(DayOfWeek day) => times.Any(time => time.DayOfWeek == day);

        var isSundayToThursday = FallsOn(DayOfWeek.Sunday) && !FallsOn(DayOfWeek.Friday) && !FallsOn(DayOfWeek.Saturday);
        return times.Count > 1 && times.All(MayBeMidnight) && (times.All(EndsMonth) || isSundayToThursday);
    }
}

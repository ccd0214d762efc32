using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Periods;

/// <summary>What a column of whole numbers may be besides years or a count of rows.</summary>
internal static class CountForms
{
    private const long SecondsInDay = 86_400;

    /// <param name="counts">The column's distinct whole numbers, in order.</param>
    /// <param name="dates">How many distinct dates of any shape it has.</param>
    public static CompactKind Compact(long[] counts, int dates)
    {
        // Only the turn from a fourth quarter to a first tells 19901 from a count, and 199001 from a month.
        var digits = Array.FindAll(counts, count => count >= 10_000);
        var perYear = digits is [.., < 100_000] ? 10 : 100;
        var areQuarters = digits.All(count => count / perYear is >= 1500 and <= 2200 && count % perYear is >= 1 and <= 4)
            && digits.Zip(digits.Skip(1)).Any(pair => pair.First % perYear == 4 && pair.Second == pair.First + perYear - 3);
        if (areQuarters)
            return CompactKind.Quarter;

        // Months of one digit, as in 19901, are known by the October that follows.
        var (format, hasSixDigits) = (new DateFormat(Compact: CompactKind.Calendar), perYear == 100);
        var inCalendar = digits.Count(count => hasSixDigits && count <= int.MaxValue
            && format.Read(new WrittenDate(DateShape.Whole, (int)count))?.FirstDay.Year is >= 1500 and <= 2200);
        return 2 * inCalendar > dates ? CompactKind.Calendar : CompactKind.None;
    }

    /// <param name="counts">The column's distinct whole numbers, in order.</param>
    public static UnixTime? Unix(long[] counts)
    {
        // From March 1973 to 2103, or as far before 1970, the number of digits tells the unit.
        var size = counts.Length == 0 ? 0 : Math.Max(Math.Abs((double)counts[0]), Math.Abs((double)counts[^1]));
        long[] units = [1, 1_000, 1_000_000, 1_000_000_000];
        if (Array.Find(units, unit => size / unit is >= 1e8 and <= 4.2e9) is not (> 0 and var perSecond))
            return null;

        var seconds = Array.ConvertAll(counts, count => count / perSecond);
        long[] steps = [.. seconds.Zip(seconds.Skip(1), (before, after) => after - before).Order()];
        if (steps.Length == 0)
            return perSecond == 1 ? null : new UnixTime(perSecond, IsIntraday: false);
        if (seconds.Any(second => Math.Abs(second) > 5e9))
            return null;

        // A clock change shortens a day. Even steps of another length are left as a count.
        var usual = steps[(steps.Length - 1) / 2];
        var isDays = usual >= SecondsInDay * 5 / 6 && (usual % SecondsInDay == 0 || steps[0] != steps[^1]);
        var isEve = isDays
            && Midnights.AreEastOfGreenwich(Array.ConvertAll(seconds, second => DateTime.UnixEpoch.AddSeconds(second)))
            && counts.All(count => count % perSecond == 0);
        return new UnixTime(perSecond, IsIntraday: !isDays, isEve);
    }
}

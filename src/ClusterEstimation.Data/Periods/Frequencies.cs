using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Periods;

/// <summary>
/// Statistical offices put years, quarters and months in one column: in turn, or each year beside its parts.
/// </summary>
internal static class Frequencies
{
    /// <summary>A year, a half and a quarter may stand above their first month.</summary>
    private const int MostSummariesFirst = 3;

    /// <summary>
    /// That of <c>from</c> or <c>to</c> if it is finer and is there; otherwise that of the first row that sums up no
    /// others.
    /// </summary>
    public static PeriodKind? Choose(FoundTable table, PeriodColumn time, Func<Row, bool> holdsNumber)
    {
        var first = table.Sample.Select(time.PeriodIn).OfType<Period>().Take(MostSummariesFirst + 1).ToList();
        if (first.Count == 0)
            return null;

        // A block of years may end just before its first year's quarters, but a summary is the only one of its kind there.
        bool IsSummedUp(Period period, int index) => first[..index].DistinctBy(above => above.Kind).Count() == index
            && first[..index].TrueForAll(
                above => above.IsDate && above.Kind < period.Kind && above.CompareWith(period) == 0);
        var kind = first.Where(IsSummedUp).Last().Kind;
        if ((kind, time.BoundKind) is (PeriodKind.Month, PeriodKind.Quarter) && HasQuartersAmongMonths(table, time))
            return PeriodKind.Quarter;
        return time.BoundKind is { } wanted && wanted > kind
            && table.Rows.Any(row => time.PeriodIn(row)?.Kind == wanted && holdsNumber(row))
            ? wanted
            : kind;
    }

    /// <summary>
    /// Whether a row of another frequency only repeats what the series covers. Otherwise the frequency changes.
    /// </summary>
    public static bool MaySkip(Period other, PeriodColumn time)
    {
        if (!other.IsDate || time.Kind is null or PeriodKind.Integer)
            return false;
        if (time.First is not { } first)
            return true;

        // Finer rows may be the ones that are wanted, unless the user has said otherwise.
        if (other.Kind > time.Kind && time.BoundKind != time.Kind)
            return false;
        var (oldest, newest) = first.Number <= time.Last.Number ? (first, time.Last) : (time.Last, first);
        var coarser = other.Kind < first.Kind ? other.Kind : first.Kind;
        return other.As(coarser).Number >= oldest.As(coarser).Number - 1
            && other.As(coarser).Number <= newest.As(coarser).Number + 1;
    }

    private static bool HasQuartersAmongMonths(FoundTable table, PeriodColumn time) =>
        table.Sample.Select(row => time.PeriodIn(row)?.Kind).SkipWhile(kind => kind != PeriodKind.Quarter)
            .Contains(PeriodKind.Month);
}

using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Periods;

/// <summary>Decides a column's <see cref="DateFormat"/> from as many of its cells as that takes.</summary>
internal sealed class DateSurvey(DateOrder? given)
{
    private const int MostKept = 100_000;

    // A long table that is sorted by period repeats each for hundreds of rows, and digits such as 19901 show little alone.
    private const int FewestLongCounts = 14;

    // Reading months as days bunches a year's rows into a fortnight, which is far less even than holidays or a gap make them.
    private const int TimesMoreEven = 10;

    private readonly HashSet<WrittenDate> _dates = [];
    private (int Line, string Text, WrittenDate Date) _first;
    private (int Line, string Text)? _firstUnordered;
    private DateOrder? _order = given;
    private bool _needsAll, _hasLongCounts;
    private int _seen;

    public bool IsSettled => _seen >= DataLimits.HeadRows && !_needsAll && (_firstUnordered is null || _order is not null)
        && (!_hasLongCounts || _dates.Count >= FewestLongCounts) && !(_dates.Count == 1 && _dates.First().MayBeSplitYear);

    public void Add(int line, string text, WrittenDate date)
    {
        _first = _seen++ == 0 ? (line, text, date) : _first;
        _needsAll |= date.HasShortYear || date.Shape == DateShape.Fraction;
        _hasLongCounts |= date.Count is >= 10_000 or <= -10_000;
        if (_dates.Count < MostKept)
            _dates.Add(date with { IsFlagged = false });
        if (date.Shape != DateShape.DayOrMonth)
            return;
        _firstUnordered ??= (line, text);
        _order ??= date.First > 12 ? DateOrder.DayFirst : date.Second > 12 ? DateOrder.MonthFirst : null;
    }

    /// <summary>Null where the user would have to say.</summary>
    public DateFormat? TryDecide(FoundTable table)
    {
        try
        {
            return Decide(table, notes: []);
        }
        catch (InputException)
        {
            return null;
        }
    }

    public DateFormat Decide(FoundTable table, List<string> notes)
    {
        long[] counts = [.. _dates.Where(date => date.IsCount).Select(date => date.Count).Order()];
        var withFractions = _dates.Where(
            date => date.Shape == DateShape.Fraction || date is { Shape: DateShape.Whole, Year: >= 1000 and <= 2999 });
        var splitYears = _dates.Count(date => date.MayBeSplitYear);
        var format = new DateFormat(
            _order, FractionsOf([.. withFractions]), CountForms.Compact(counts, _dates.Count), LastYear(table, notes))
        {
            HasSplitYears = 2 * splitYears > _dates.Count
                && (splitYears > 1 || _dates.Any(date => date.Shape == DateShape.SplitYear)),
            Unix = 2 * counts.Length > _dates.Count ? CountForms.Unix(counts) : null,
        };
        if (Reading(format) is { } note)
            notes.Add(note);
        if (_firstUnordered is not var (line, text) || _order is not null)
            return format;

        // Where day and month never change, either order gives one row for each year.
        List<WrittenDate> unordered = [.. _dates.Where(date => date.Shape == DateShape.DayOrMonth)];
        var (dayFirst, monthFirst) = (format with { Order = DateOrder.DayFirst }, format with { Order = DateOrder.MonthFirst });
        if (unordered.TrueForAll(date => date.First == date.Second))
            return dayFirst;
        var isYearly = unordered.Count > 1 && unordered.DistinctBy(date => (date.First, date.Second)).Count() == 1;
        var (byDay, byMonth) = (Unevenness(dayFirst), Unevenness(monthFirst));
        var chosen = byDay * TimesMoreEven < byMonth ? dayFirst
            : byMonth * TimesMoreEven < byDay ? monthFirst
            : isYearly ? (unordered[0].Second == 1 ? monthFirst : dayFirst)
            : throw table.Error(
                line, $"in dates such as {Wording.Quote(text)}, either the day or the month may be first. Set 'date_order: day-first' or 'month-first'.");
        notes.Add($"Dates were read with the {(chosen == dayFirst ? "day" : "month")} first, which spaces them evenly. To change that, set 'date_order'.");
        return chosen;
    }

    private static FractionKind FractionsOf(List<WrittenDate> dates)
    {
        if (dates.TrueForAll(date => date.First == 0))
            return FractionKind.None;

        // 1987.01 to 1987.04 are quarters only if 1988 comes next. The best fit is taken, so that one slip is reported on its own line.
        var isShort = dates.TrueForAll(date => date.Second < 2) || (dates.DistinctBy(date => date.Year).Count() > 1 && dates.Count > 4);
        FractionKind[] kinds = [.. isShort ? [FractionKind.Quarter] : Array.Empty<FractionKind>(), FractionKind.Hundredths, FractionKind.Month,
            FractionKind.OfYear];
        return kinds.MaxBy(kind => dates.Select(new DateFormat(Fractions: kind).Read).OfType<Period>().Distinct().Count());
    }

    /// <summary>A note on a form that could be taken another way.</summary>
    private string? Reading(DateFormat format)
    {
        if (_seen == 0 || format.Read(_first.Date) is not { } first)
            return null;
        var why = format switch
        {
            { Unix.IsIntraday: true } => null,
            { Unix.IsEve: true } => ", as Unix time at a midnight east of Greenwich",
            { Unix: not null } => ", as Unix time in UTC",
            { HasSplitYears: true } => ", the year in which it starts",
            _ when _first.Date.IsFiscal => ", although it is fiscal",
            _ when _first.Date.Shape == DateShape.IsoWeek => ", the Monday of that ISO week",
            { Fractions: not FractionKind.None } or { Compact: CompactKind.Quarter } => "",
            _ => null,
        };
        return why is null
            ? null
            : $"The period {Wording.Quote(_first.Text)} was read as {first}{why}, and the others likewise.";
    }

    /// <summary>Two-digit years run up to the longest stretch that none falls in, and end between 1950 and 2049.</summary>
    private int? LastYear(FoundTable table, List<string> notes)
    {
        int[] years = [.. _dates.Where(date => date.HasShortYear).Select(date => date.Year).Distinct().Order()];
        if (years.Length == 0)
            return null;
        if (years.Length == 100)
            throw table.Error(_first.Line, "years of two digits cannot tell a century or more apart. Save the dates with four.");
        var end = Enumerable.Range(0, years.Length).MaxBy(i => (years[(i + 1) % years.Length] - years[i] + 99) % 100);
        var last = years[end] + (years[end] < 50 ? 2000 : 1900);
        notes.Add($"Years of two digits were read as {last - ((last - years[(end + 1) % years.Length]) % 100)} to {last}.");
        return last;
    }

    /// <summary>The longest step between dates over the median one.</summary>
    private double Unevenness(DateFormat format)
    {
        int[] days = [.. _dates.Select(format.Read).Where(period => period?.Kind == PeriodKind.Day).Select(period => period!.Value.Number).Distinct().Order()];
        int[] steps = [.. days.Zip(days.Skip(1), (before, after) => after - before).Order()];
        return steps.Length == 0 ? 1 : (double)steps[^1] / steps[(steps.Length - 1) / 2];
    }
}

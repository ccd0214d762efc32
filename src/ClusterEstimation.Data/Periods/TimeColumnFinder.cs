using System.Text.RegularExpressions;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Periods;

/// <summary>
/// Finds the periods that go with a column. What it learns of a table it keeps, since a job may read each of thousands
/// of columns.
/// </summary>
internal sealed partial class TimeColumnFinder(FoundTable table)
{
    private readonly Header _header = table.Header;
    private readonly List<Row> _sample = table.Sample;
    private readonly YearParts _parts = new(table);

    /// <summary>See <see cref="UnreadPeriods"/>.</summary>
    public List<UnreadPeriods.Suspect> Suspects => field ??= UnreadPeriods.SuspectsIn(table);

    /// <summary>See <see cref="UnreadPeriods.CountdownsIn"/>.</summary>
    public List<int> Countdowns => field ??= UnreadPeriods.CountdownsIn(table);

    private List<int> OfDates => field ??= [.. table.Columns.Where(HoldsDates)];

    private List<int> NamedLikeTime => field ??= [.. table.Columns.Where(column => TimeNames.IsTime(_header[column]))];

    /// <summary>Numbers that run as a calendar does, under any name: 20210409, 19901, years, or Unix time.</summary>
    private List<TimeColumn> Inferred => field ??=
    [
        .. table.Columns.Where(MayHoldPeriods).Select(column => _parts.Join(column, taken: []))
            .Where(place => new PeriodRun(table, place).IsCalendar(_header[place.Column])),
    ];

    /// <summary>Dates that are all alike in the first rows, as in a long table that is sorted by period.</summary>
    private List<int> OfLateDates => field ??= [.. table.Columns.Where(HoldsOneDateAtFirst)];

    /// <summary>
    /// When the user names none: dates, or else a column named like time, or else numbers that run like time.
    /// </summary>
    /// <param name="value">The column to read, if it is known.</param>
    /// <param name="divisor">The column to divide by.</param>
    /// <param name="prefersCounts">Whether <c>from</c> or <c>to</c> counts rows, so that a counter wins over a
    /// calendar.</param>
    public TimeColumn? Guess(int? value, int? divisor, bool prefersCounts = false)
    {
        if (_header.Count == 1)
            return null;
        bool IsFree(int column) => column != value && column != divisor;
        if (Beside(OfDates.FindAll(IsFree), value) is { Count: > 0 } dates)
            return _parts.Join(OneOf(dates), [value, divisor]);

        // A calendar says more than a counter beside it, unless its years repeat.
        var named = Named(value, divisor);
        var calendar = named.Find(one => one.IsCalendar && _sample.DistinctBy(one.TextIn).Count() == _sample.Count);
        var evident = (prefersCounts ? named.Find(one => !one.IsCalendar) : null) ?? calendar ?? named.FirstOrDefault();
        if (calendar is not null || (prefersCounts && evident is not null))
            return evident;

        var free = Inferred.FindAll(one => one.Columns.All(IsFree));
        var near = Beside(free.ConvertAll(one => one.Column), value);
        if (free.Where(one => near.Contains(one.Column)).MaxBy(Worth) is not { } inferred)
            return evident ?? (OfLateDates.FindAll(IsFree) is [var late, ..] ? At(late, value, divisor) : null);
        if (evident is null)
            return inferred with { IsInferred = true };
        var counts = new PeriodRun(table, evident);
        return counts.IsStrictlyOrdered && counts.Direction == new PeriodRun(table, inferred).Direction ? evident : inferred;
    }

    /// <summary>A column that the user named, with any that give its years their months or quarters.</summary>
    public TimeColumn At(int column, int? value, int? divisor) =>
        _parts.Join(column, [value, divisor]) with { IsCalendar = HasYears(column) || OfDates.Contains(column) || IsUnixTime(column) };

    private int OneOf(List<int> dates) => dates.FindAll(NamedLikeTime.Contains) is [var first, ..] ? first
        : dates is [var only] ? only
        : throw new SettingException(
            "time",
            $"say which column of {table.Name} has the periods. "
            + $"{Wording.List(dates.ConvertAll(one => _header[one]), "columns of dates")}");

    /// <summary>The columns named like time, and then years in the first two.</summary>
    private List<TimeColumn> Named(int? value, int? divisor)
    {
        bool IsFree(int column) => column != value && column != divisor;
        var named = NamedLikeTime.FindAll(IsFree);
        var parts = named.FindAll(column => TimeNames.IsPart(_header[column]));
        var firstTwo = table.Columns.Where(column => IsFree(column) && _sample[0][column] != "").Take(2);
        List<int> columns = [.. Beside([.. named.Except(parts)], value), .. parts, .. firstTwo.Where(HoldsYears)];
        return columns.ConvertAll(column => At(column, value, divisor));
    }

    /// <summary>The finest calendar is best, and then one with a fitting name.</summary>
    private (int, bool) Worth(TimeColumn place) =>
        (_sample.DistinctBy(place.TextIn).Count(), TimeNames.MentionsTime(_header[place.Column]));

    /// <summary>Series that stand side by side each have their own periods, on their left.</summary>
    private List<int> Beside(List<int> columns, int? value)
    {
        if (columns.FindAll(column => column < value) is not [.., var nearest] left)
            return columns;
        var edge = Enumerable.Range(0, nearest).Except(left).Except(NamedLikeTime)
            .LastOrDefault(column => NumberText.IsNumber(_sample[0][column]), -1);
        return left.FindAll(column => column > edge);
    }

    // What only looks like a date counts too, so that a form we cannot read is reported and not taken in file order.
    private bool HoldsDates(int column)
    {
        var cells = _sample.ConvertAll(row => row[column]);
        var dates = cells.Count(text =>
            Cell.HasDigit(text) && !NumberText.IsNumber(text)
                && (DateText.Parse(text) is not null || (column < 2 && LikeADate().IsMatch(text))));
        return (2 * dates > cells.Count || (dates > 1 && HasYears(column)))
            && (cells.Count == 1 || cells.Exists(text => text != cells[0]));
    }

    private bool HoldsOneDateAtFirst(int column)
    {
        var first = _sample[0][column];
        var isDate = DateText.Parse(first) is { } date
            && (!NumberText.IsNumber(first) || (date.Count >= 1500 && TimeNames.MentionsTime(_header[column])));
        return isDate && _sample.DistinctBy(row => row[column]).Count() <= 2
            && table.Rows.Select(row => row[column]).Distinct().Where(text => DateText.Parse(text) is not null).Skip(2).Any();
    }

    /// <summary>A quick test, which most columns of numbers fail.</summary>
    private bool MayHoldPeriods(int column) =>
        _sample.Take(5).Any(row => DateText.Parse(row[column]) is { Count: >= 1500 or < -100_000 });

    private bool IsUnixTime(int column) => DateText.Parse(_sample[0][column]) is { IsCount: true, Count: >= 100_000_000 };

    /// <summary>Whether most cells start with a year, as 1987, 1987.25 and 198701 do.</summary>
    private bool HasYears(int column) => 2 * _sample.Select(row => DateText.Parse(row[column])?.Year)
        .Count(year => year switch { >= 10_000_000 => year / 10000, >= 100_000 => year / 100, _ => year } is >= 1200 and <= 2200) > _sample.Count;

    // Under a name of the user's, only whole numbers that mostly rise or fall by one are taken for time.
    private bool HoldsYears(int column)
    {
        var dates = _sample.Select(row => DateText.Parse(row[column])).OfType<WrittenDate>().ToList();
        var steps = dates.Zip(dates.Skip(1))
            .Count(pair => pair.First.Shape == DateShape.Whole && Math.Abs((long)pair.Second.Year - pair.First.Year) == 1);
        return HasYears(column) && (ColumnChoice.IsUnnamed(table, column) || (steps > 1 && 2 * steps >= dates.Count));
    }

    [GeneratedRegex(@"^([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]|[0-9]{1,2}[- ]\p{L}{3}$|[^0-9]{0,10}(1[5-9]|20)[0-9]{2}([^0-9.,].{0,12})?$)")]
    private static partial Regex LikeADate();
}

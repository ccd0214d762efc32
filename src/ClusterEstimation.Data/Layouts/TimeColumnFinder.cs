using System.Text.RegularExpressions;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>Finds the periods that go with a column. What it learns of a table it keeps, since a job may read each of thousands of columns.</summary>
internal sealed partial class TimeColumnFinder(Header header)
{
    private IEnumerable<int> All => Enumerable.Range(0, Math.Max(header.Count, header.Body[0].Count));

    private List<int> OfDates => field ??= [.. All.Where(HoldsDates)];

    private List<int> NamedLikeTime => field ??= [.. All.Where(column => TimeColumn.IsNamedLikeTime(header[column]))];

    private List<int> NamedLikeParts => field ??= [.. All.Where(column => PartName().IsMatch(header[column]))];

    /// <summary>When the user names none: a column of dates, or else one that is named like time, or else a first column of years.</summary>
    /// <param name="value">The column to read, if it is known.</param>
    /// <param name="divisor">The column to divide by.</param>
    public TimeColumn? Guess(int? value, int? divisor)
    {
        if (header.Count == 1)
            return null;
        bool IsFree(int column) => column != value && column != divisor;
        if (Beside(OfDates.FindAll(IsFree), value) is { Count: > 0 } dates)
        {
            return dates.FindAll(NamedLikeTime.Contains) is [var first, ..] ? new(first)
                : dates is [var only] ? new(only)
                : throw new SettingException(
                    "time",
                    $"say which column of {header.TableName} has the periods. {Wording.List(dates.ConvertAll(one => header[one]), "columns of dates")}");
        }

        // A calendar says more than a counter beside it, unless its years repeat.
        var named = NamedLikeTime.FindAll(IsFree);
        var candidates = Beside([.. named.Except(NamedLikeParts)], value)
            .Concat(named.Intersect(NamedLikeParts))
            .Concat(All.Where(column => IsFree(column) && header.Body[0][column] != "").Take(2).Where(HoldsYears))
            .Select(column => At(column, value, divisor)).ToList();
        return candidates.Find(one => HasYears(one.Column) && header.Body.DistinctBy(one.TextIn).Count() == header.Body.Count) ?? candidates.FirstOrDefault();
    }

    /// <summary>A column of years that repeat is joined by one of months or quarters, and perhaps one of days.</summary>
    public TimeColumn At(int column, int? value, int? divisor)
    {
        bool IsFree(int other) => other != column && other != value && other != divisor;
        var day = NamedLikeTime.Where(other => IsFree(other) && header[other].Equals("day", StringComparison.OrdinalIgnoreCase)).Cast<int?>().FirstOrDefault();
        var part = NamedLikeParts.Where(IsFree)
            .Select(other => header[other][0] is 'q' or 'Q' ? new TimeColumn(column, other, 'Q') : new(column, other, 'M', day)).OrderBy(one => one.Letter)
            .FirstOrDefault(one => DateText.Parse(one.TextIn(header.Body[0]))?.Shape is DateShape.Month or DateShape.Quarter or DateShape.Day);
        return part is not null && header.Body.DistinctBy(row => row[column]).Count() < header.Body.Count ? part : new TimeColumn(column);
    }

    /// <summary>A column that is not read as time, but whose years fall; null if there is none.</summary>
    public int? WithFallingYears(int value) => Enumerable.Range(0, Math.Min(header.Count, 3)).Where(column => column != value && YearsFall(column))
        .Cast<int?>().FirstOrDefault();

    /// <summary>Series that stand side by side each have their own periods, on their left.</summary>
    private List<int> Beside(List<int> columns, int? value)
    {
        if (columns.FindAll(column => column < value) is not [.., var nearest] left)
            return columns;
        var edge = Enumerable.Range(0, nearest).Except(left).Except(NamedLikeTime).LastOrDefault(column => NumberText.IsNumber(header.Body[0][column]), -1);
        return left.FindAll(column => column > edge);
    }

    // What only looks like a date counts too, so that a form we cannot read is reported and not taken in file order.
    private bool HoldsDates(int column)
    {
        var cells = header.Body.ConvertAll(row => row[column]);
        var dates = cells.Count(text =>
            Cell.HasDigit(text) && !NumberText.IsNumber(text) && (DateText.Parse(text) is not null || (column < 2 && LikeADate().IsMatch(text))));
        return (2 * dates > cells.Count || (dates > 1 && HasYears(column))) && (cells.Count == 1 || cells.Exists(text => text != cells[0]));
    }

    /// <summary>Whether most cells start with a year, as 1987, 1987.25 and 198701 do.</summary>
    private bool HasYears(int column) => 2 * header.Body.Select(row => DateText.Parse(row[column])?.Year)
        .Count(year => year switch { >= 10_000_000 => year / 10000, >= 100_000 => year / 100, _ => year } is >= 1200 and <= 2200) > header.Body.Count;

    // Under a name of the user's, only whole numbers that mostly rise or fall by one are taken for time.
    private bool HoldsYears(int column)
    {
        var dates = header.Body.Select(row => DateText.Parse(row[column])).OfType<WrittenDate>().ToList();
        var steps = dates.Zip(dates.Skip(1)).Count(pair => pair.First.Shape == DateShape.Whole && Math.Abs((long)pair.Second.Year - pair.First.Year) == 1);
        return HasYears(column) && (header.IsUnnamed(column) || (steps > 1 && 2 * steps >= dates.Count));
    }

    private bool YearsFall(int column)
    {
        var years = header.Body.ConvertAll(row => Year().Match(row[column]).Value);
        return !years.Contains("") && years[0] != years[^1] && years.SequenceEqual(years.OrderDescending(StringComparer.Ordinal));
    }

    [GeneratedRegex("(?<![0-9])(1[5-9]|20)[0-9]{2}(?![0-9])")]
    private static partial Regex Year();

    [GeneratedRegex("^(month|monat|mois|mes|period|quarter|qtr|quartal)$", RegexOptions.IgnoreCase)]
    private static partial Regex PartName();

    [GeneratedRegex(@"^([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]|[0-9]{1,2}[- ]\p{L}{3}$|[^0-9]{0,10}(1[5-9]|20)[0-9]{2}([^0-9.,].{0,12})?$)")]
    private static partial Regex LikeADate();
}

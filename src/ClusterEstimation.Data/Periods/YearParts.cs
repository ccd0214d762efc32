using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Periods;

/// <summary>Joins a column of years that repeat to one of months, quarters or weeks, and perhaps one of days.</summary>
internal sealed class YearParts(FoundTable table)
{
    private readonly Dictionary<int, List<TimeColumn>> _joined = [];

    private List<int> Parts => field ??= [.. table.Columns.Where(column => LettersOf(column) != "")];

    /// <param name="column">Perhaps years.</param>
    /// <param name="taken">Columns that serve another purpose.</param>
    public TimeColumn Join(int column, int?[] taken)
    {
        if (!_joined.TryGetValue(column, out var ways))
            ways = _joined[column] = Ways(column);
        return ways.Find(way => !way.Columns.Skip(1).Any(other => taken.Contains(other))) ?? new TimeColumn(column);
    }

    /// <summary>The finest first. Where months and quarters both fit, as 1 to 4 do, the one that leaves no gaps.</summary>
    private List<TimeColumn> Ways(int column)
    {
        if (table.Sample.DistinctBy(row => row[column]).Count() == table.Sample.Count)
            return [];
        int?[] days = [.. table.Columns.Where(other => table.Header[other].ToLowerInvariant() is "day" or "dd").Take(1), null];
        var ways =
            from part in Parts
            where part != column
            from letter in LettersOf(part)
            from day in letter == 'M' ? days : [null]
            let way = new TimeColumn(column, part, letter, day)
            where IsReadable(way)
            let isCalendar = new PeriodRun(table, way).IsCalendar(name: "")

            // A short name may mean something else, as q for a quartile does.
            where isCalendar || TimeNames.IsPart(table.Header[part])
            orderby table.Sample.DistinctBy(way.TextIn).Count() descending, letter == 'Q' && isCalendar descending, letter
            select way;
        return [.. ways];
    }

    private bool IsReadable(TimeColumn way) => 2 * table.Sample.Count(row =>
        DateText.Parse(way.TextIn(row))?.Shape is DateShape.Month or DateShape.Quarter or DateShape.IsoWeek or DateShape.Day) > table.Sample.Count;

    /// <summary>Cells such as Q1 and Jan say what they are, under any name.</summary>
    private string LettersOf(int column) => TimeNames.PartLetters(table.Header[column]) is { Length: > 0 } letters ? letters
        : table.Sample.Take(4).Count(row => TimeColumn.IsPart(row[column])) >= 2 ? "M"
        : table.Header.IsMadeUp ? "MQ"
        : "";
}

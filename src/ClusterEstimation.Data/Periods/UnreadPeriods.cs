using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Periods;

/// <summary>
/// Looks for columns that seem to be time, when rows are about to be taken in the order of the file or of a counter.
/// </summary>
internal static partial class UnreadPeriods
{
    private const int FewestSteps = 5;

    private static readonly string[] PackedForms = ["ddMMyyyy", "MMddyyyy", "MMyyyy", "yyMMdd", "ddMMyy", "MMddyy"];

    /// <param name="table">The rows.</param>
    /// <param name="used">The columns that are read.</param>
    /// <param name="isAllowedFor">Whether the user has said how the rows are ordered. Only signs against that then
    /// count.</param>
    public static IEnumerable<string> DoubtsIn(FoundTable table, int[] used, bool isAllowedFor)
    {
        var suspects = table.TimeColumns.Suspects.FindAll(suspect => !used.Contains(suspect.Column));
        if (suspects.Find(suspect => suspect.Falls) is { } falling)
        {
            var (first, last) = (table.Sample[0][falling.Column], table.Sample[^1][falling.Column]);
            yield return $"Column {table.Quoted(falling.Column)} looks like time, and falls from {Wording.Quote(first)} to "
                + $"{Wording.Quote(last)}. If the rows run from newest to oldest, this series is backwards: sort them.";
        }
        else if (!isAllowedFor && suspects is [var suspect, ..])
        {
            var example = Wording.Quote(table.Sample[0][suspect.Column]);
            yield return $"Column {table.Quoted(suspect.Column)} looks like time, but periods such as {example} were "
                + "not read, so the order of the rows was not checked. Rewrite them as dates; or if the rows run from "
                + "oldest to newest, set 'time: none'.";
        }
        else if (!isAllowedFor && table.TimeColumns.Countdowns.Except(used).ToList() is [var column, ..])
        {
            yield return $"Column {table.Quoted(column)} falls in even steps, as time would. If the rows run from "
                + "newest to oldest, this series is backwards: sort them. If they do not, set 'time: none'.";
        }
    }

    public static List<Suspect> SuspectsIn(FoundTable table) =>
    [
        .. from column in table.Columns
           let cells = table.Sample.Select(row => row[column]).Where(text => Cell.KindOf(text) > CellKind.Missing).ToList()
           where 2 * cells.Count > table.Sample.Count && cells.Exists(text => text != cells[0])
           let yearsFall = YearsFall(cells)
           let packed = PackedDirection(cells)
           where yearsFall || packed != 0 || LooksLikeTime(table.Header[column], cells)
           let periodsFall = new PeriodRun(table, new TimeColumn(column)).Direction < 0 && IsOrdered(cells)
           select new Suspect(column, packed == 0 ? yearsFall || periodsFall : packed < 0),
    ];

    /// <summary>Columns that may count time in any unit, as a spreadsheet's day numbers do, and run backwards.</summary>
    public static List<int> CountdownsIn(FoundTable table) => [.. table.Columns.Where(column =>
    {
        var numbers = table.Sample.Select(row => NumberIn(row[column]))
            .TakeWhile((number, row) => number is not null || row >= FewestSteps).OfType<double>().ToList();
        var falls = numbers.Zip(numbers.Skip(1), (before, after) => before - after).Order().ToList();
        if (falls.Count < FewestSteps || falls[0] <= 0)
            return false;
        var usual = falls[falls.Count / 2];
        return 2 * falls.Count(fall => Math.Abs(fall - usual) <= 0.1 * usual) > falls.Count;
    })];

    /// <summary>1 or −1 if the digits are dates that rise or fall, in an order such as 31012021; otherwise 0.</summary>
    private static int PackedDirection(List<string> cells)
    {
        if (cells.Count <= FewestSteps || !cells.TrueForAll(text => text.Length >= 5 && text.All(char.IsAsciiDigit)))
            return 0;
        int DirectionAs(string form)
        {
            var days = cells.ConvertAll(text => DateOnly.TryParseExact(
                text.PadLeft(form.Length, '0'), form, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
                ? day.DayNumber
                : 0);
            var signs = days.Zip(days.Skip(1), (before, after) => Math.Sign(after - before)).Distinct().ToList();
            return !days.Contains(0) && signs is [var only] ? only : 0;
        }

        return PackedForms.Select(DirectionAs).FirstOrDefault(direction => direction != 0);
    }

    private static bool LooksLikeTime(string name, List<string> cells)
    {
        bool AreMostly(Func<string, bool> test) => 4 * cells.Count(test) >= 3 * cells.Count;
        if (AreMostly(NumberText.IsNumber))
        {
            var isCounter = cells[0] is "0" or "1"
                && cells.Index().All(cell => cell.Item == $"{cell.Index + (cells[0] == "0" ? 0 : 1)}");
            return AreMostly(LongDigits().IsMatch) || AreDayNumbers(cells) || (!isCounter && TimeNames.MentionsDate(name))
                || (!isCounter && TimeNames.MentionsTime(name) && AreMostly(text => DateText.Parse(text)?.IsCount == true) && IsOrdered(cells));
        }

        return TimeNames.MentionsTime(name)
            || AreMostly(text => text.Length <= 48 && (DateText.Parse(text) is not null || LikeADate().IsMatch(text)))
            || (AreMostly(TimeColumn.IsPart) && cells.Distinct().Count() > 3) || NamesMonths(cells);
    }

    /// <summary>A spreadsheet's, from 1927 on, which skip weekends or step by weeks or months.</summary>
    private static bool AreDayNumbers(List<string> cells)
    {
        var days = cells.ConvertAll(text => DateText.Parse(text)?.Count ?? 0);
        var steps = days.Zip(days.Skip(1), (before, after) => Math.Abs(after - before)).ToList();
        var isWeekdays = days.TrueForAll(day => day % 7 > 1) && steps.Contains(3);
        return steps.Count >= FewestSteps && days.TrueForAll(day => day is > 10_000 and < 70_000) && IsOrdered(cells)
            && (isWeekdays || steps.TrueForAll(step => step is 7 or (>= 28 and <= 31) or (>= 89 and <= 92)));
    }

    /// <summary>Whatever the language, up to twelve words come round in turn, and a number beside them keeps pace.</summary>
    private static bool NamesMonths(List<string> cells)
    {
        var words = cells.ConvertAll(text => string.Concat(text.Where(char.IsLetter)));
        if (!cells.TrueForAll(Cell.HasDigit) || words.Distinct().Count() != Math.Min(12, words.Count))
            return false;
        var numbers = cells.Select(text => string.Concat(text.Where(char.IsAsciiDigit))).Distinct();
        return words.Count > 12
            ? words.Zip(words.Skip(12)).All(pair => pair.First == pair.Second)
            : words.Count > FewestSteps && numbers.Count() <= 2;
    }

    /// <summary>Numbers must never turn. Dates are left to <see cref="PeriodRun"/>.</summary>
    private static bool IsOrdered(List<string> cells)
    {
        var numbers = cells.Select(NumberIn).OfType<double>().ToList();
        return numbers.SequenceEqual(numbers.Order()) || numbers.SequenceEqual(numbers.OrderDescending());
    }

    private static double? NumberIn(string text) =>
        (NumberText.Parse(text, DecimalMark.Point) ?? NumberText.Parse(text, DecimalMark.Comma))?.Value;

    private static bool YearsFall(List<string> cells)
    {
        var years = cells.ConvertAll(text => Year().Match(text).Value);
        return !years.Contains("") && years[0] != years[^1]
            && years.SequenceEqual(years.OrderDescending(StringComparer.Ordinal));
    }

    [GeneratedRegex("(?<![0-9.,])(1[5-9]|20)[0-9]{2}(?![0-9])|(?<=[0-9]\\.[0-9]{1,2}\\.)(1[5-9]|20)[0-9]{2}")]
    private static partial Regex Year();

    // 20210409, perhaps with a time of day.
    [GeneratedRegex("^(1[89]|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])([0-9]{2}){0,3}$")]
    private static partial Regex LongDigits();

    [GeneratedRegex(
        @"(?<![0-9])(1[5-9]|20)[0-9]{2}(?![0-9])|^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]|^[0-9]{1,2}[-. ]+\p{L}{3,}"
        + @"|^\p{L}{3,4}\.?[-' /][0-9]{2}$|[0-9]\s*[年月년월]|^[0-9]{1,2}:[0-9]{2}|^(1[89]|20)[0-9]{6}[T _]")]
    private static partial Regex LikeADate();

    /// <summary>A column that looks like time.</summary>
    /// <param name="Column">Its place.</param>
    /// <param name="Falls">Whether it seems to run from newest to oldest.</param>
    internal sealed record Suspect(int Column, bool Falls);
}

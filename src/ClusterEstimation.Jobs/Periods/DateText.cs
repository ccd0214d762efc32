using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterEstimation.Jobs.Periods;

/// <summary>Reads one date, in a file or as a series' label. A time of day and its zone are dropped.</summary>
internal static partial class DateText
{
    public const string Forms = "1987-01-31, 31/01/1987, Jan 1987, 1987M01, 1987Q1 or a whole number";

    private const int Longest = 48;
    private const NumberStyles Whole = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public static WrittenDate? Parse(string text)
    {
        if (int.TryParse(text, Whole, Invariant, out var whole))
            return new WrittenDate(DateShape.Whole, whole);
        if (text.Length > Longest || !text.AsSpan().ContainsAnyInRange('0', '9'))
            return null;
        return Iso(text) ?? Unflagged(text) ?? Flagged(text);
    }

    /// <summary>The commonest forms, which a file may have millions of.</summary>
    private static WrittenDate? Iso(string text)
    {
        int Digits(Range range) => int.TryParse(text.AsSpan(range), NumberStyles.None, Invariant, out var n) ? n : 0;
        return text is [_, _, _, _, '-', _, _] or [_, _, _, _, '-', _, _, '-', _, _]
            && (Digits(..4), Digits(5..7)) is ( >= 1000 and var year, >= 1 and <= 12 and var month)
            ? text.Length == 7 ? new(DateShape.Month, year, month)
                : Digits(8..) is >= 1 and <= 31 and var day ? new(DateShape.Day, year, month, day)
                : null
            : null;
    }

    private static WrittenDate? Flagged(string text)
    {
        var rest = StatusFlags.Strip(text) ?? text.TrimEnd('¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹').TrimEnd();
        return rest != text && Unflagged(rest) is { } date ? date with { IsFlagged = true } : null;
    }

    private static WrittenDate? Unflagged(string text)
    {
        // The World Bank's DataBank writes 2019 [YR2019].
        if (text is [_, _, _, _, ' ', '[', 'Y', 'R', _, _, _, _, ']'])
            text = text[..4];

        // A spreadsheet may show 20210409 as 20,210,409.
        if (text.Length > 9 && GroupedDigits().IsMatch(text))
            text = string.Concat(text.Where(char.IsAsciiDigit));
        if (int.TryParse(text, Whole, Invariant, out var whole))
            return new WrittenDate(DateShape.Whole, whole);
        if (text.Length > 9 && long.TryParse(text, Whole | NumberStyles.AllowExponent, Invariant, out var stamp))
            return new WrittenDate(DateShape.Stamp, 0) { Count = stamp };
        if (YearAndFraction().Match(text) is { Success: true, Groups: var parts })
            return Fraction(int.Parse(parts[1].ValueSpan, Invariant), parts[2].Value);
        return Fiscal(text) ?? InWords(text);
    }

    private static WrittenDate Fraction(int year, string digits)
    {
        // A formula leaves 1871.0100000000002 for 1871.01, and single precision 1871.010009765625.
        if (digits.Length > 6)
        {
            var value = double.Parse($"{year}.{digits}", Invariant);
            var meant = (float)value == value ? (decimal)(float)value : (decimal)value;
            digits = Math.Min(0.999999m, meant - year).ToString("0.0#####", Invariant)[2..];
        }

        return new WrittenDate(DateShape.Fraction, year, int.Parse(digits, Invariant), digits.Length);
    }

    private static WrittenDate? Fiscal(string text)
    {
        if (FiscalPeriod().Match(text) is not { Success: true, Groups: var parts })
            return null;
        int Number(string name) => int.Parse(parts[name].ValueSpan, Invariant);
        var (year, isSplit, isMarked) = (Number("year"), parts["next"].Success, parts["mark"].Success);
        if (isSplit && (Number("next") - year - 1) % (parts["next"].Length == 2 ? 100 : 10_000) != 0)
            return null;
        if (!isMarked && (!isSplit || year < 1000))
            return null;
        if (parts["quarter"].Success)
            return new WrittenDate(DateShape.Quarter, year, Number("quarter")) { IsFiscal = true };
        return isMarked ? new WrittenDate(DateShape.Year, year) { IsFiscal = true }
            : Number("next") is >= 1 and <= 12 and var month ? new WrittenDate(DateShape.Month, year, month)
            : new WrittenDate(DateShape.SplitYear, year);
    }

    private static WrittenDate? InWords(string text)
    {
        text = Weekday().Replace(TimeOfDay().Replace(text, ""), "");
        if (EastAsianQuarter().Match(text) is { Success: true } quarter)
            text = quarter.Result("$1Q$2");
        if (text is [_, _, _, _, '年' or '년'])
            text = $"{text[..4]} A";
        text = EastAsianSeparator().Replace(text, "-").TrimEnd('-', '日', '일');

        // Digits between commas or spaces are several fields.
        var isFields = text.Any(c => c == ',' || char.IsWhiteSpace(c)) && !text.Any(char.IsLetter);
        if (isFields || Words().Match(text) is not { Success: true } words)
            return null;
        DateWord[] read = [.. words.Groups[1].Captures.Select(word => DateWord.Of(word.Value))];
        return read is [{ Year: >= 1000 and var year }, .. var rest] ? YearFirst(year, rest, text) : YearLast(read, text);
    }

    private static WrittenDate? YearFirst(int year, DateWord[] rest, string text) => rest switch
    {
        [{ Letter: 'Q' }, { Small: <= 4 and var q }] => new(DateShape.Quarter, year, q),
        [{ Roman: { } q }] => new(DateShape.Quarter, year, q),
        [{ Letter: 'M' }, { Month: { } m }] => new(DateShape.Month, year, m),
        [{ Month: { } m }] => new(DateShape.Month, year, m),
        [{ Month: { } m }, { Small: { } d }] => new(DateShape.Day, year, m, d),
        [{ Letter: 'W' }, { Week: <= 52 and var w }] when text[4] == 'w' => StataWeek(year, w),
        [{ Letter: 'W' }, { Week: { } w }] => new(DateShape.IsoWeek, year, w),

        // The BLS calls a year's mean M13, Q05 or A01.
        [{ Letter: 'M' }, { Small: 13 }] or [{ Letter: 'Q' }, { Small: 5 }] => new(DateShape.Year, year),
        [{ Letter: 'A' }] or [{ Letter: 'A' }, { Small: 1 } or { Letter: 'A' }] => new(DateShape.Year, year),
        _ => null,
    };

    private static WrittenDate? YearLast(DateWord[] words, string text) => words switch
    {
        [{ Letter: 'Q' }, { Small: <= 4 and var q }, { Year: { } y }] => new(DateShape.Quarter, y, q),
        [{ Small: <= 4 and var q }, { Letter: 'Q' }, { Year: { } y }] when y >= 1000 || text.Contains('Q', StringComparison.OrdinalIgnoreCase) =>
            new(DateShape.Quarter, y, q),
        [{ Roman: { } q }, { Year: >= 1000 and var y }] => new(DateShape.Quarter, y, q),
        [{ Letter: 'W' }, { Week: { } w }, { Year: >= 1000 and var y }] => new(DateShape.IsoWeek, y, w),
        [{ Month: { } m } month, { Year: { } y }] when month.IsName || y >= 1000 => new(DateShape.Month, y, m),
        [{ Small: { } d }, { IsName: true, Month: { } m }, { Year: { } y }] => new(DateShape.Day, y, m, d),
        [{ IsName: true, Month: { } m }, { Small: { } d }, { Year: { } y }] => new(DateShape.Day, y, m, d),

        // No locale puts the month first between points.
        [{ Small: { } d }, { Month: { } m }, { Year: { } y }] when text.AsSpan(0, 3).Contains('.') =>
            new(DateShape.Day, y, m, d),
        [{ Small: { } a }, { Small: { } b }, { Year: { } y }] when text.AsSpan(0, 3).ContainsAny('/', '-') =>
            new(DateShape.DayOrMonth, y, a, b),
        _ => null,
    };

    /// <summary>In Stata's 1987w1, each year has 52 weeks and they start on 1 January.</summary>
    private static WrittenDate StataWeek(int year, int week)
    {
        var day = new DateOnly(year, 1, 1).AddDays(7 * (week - 1));
        return new WrittenDate(DateShape.Day, year, day.Month, day.Day);
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([,.'\s])[0-9]{3}(\1[0-9]{3})+$")]
    private static partial Regex GroupedDigits();

    [GeneratedRegex("^([12][0-9]{3})[.,:]([0-9]+)$")]
    private static partial Regex YearAndFraction();

    [GeneratedRegex(
        "^(?:Q(?<quarter>[1-4])[- ]?)?(?<mark>FY[- ']?)?(?<year>[12][0-9]{3}|[0-9]{2})"
        + "(?: ?[-/–] ?(?<next>[0-9]{4}|[0-9]{2}))?(?<mark> ?FY|年度)?(?:[- ]?Q(?<quarter>[1-4]))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FiscalPeriod();

    [GeneratedRegex(
        "(?<=[0-9])[ T][0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?( ?[AP]M)?( ?(Z|UTC|GMT|[-+][0-9]{2}(:?[0-9]{2})?))?$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex("^(Mon|Tues?|Wed(nes)?|Thu(rs)?|Fri|Sat(ur)?|Sun)(day)?,? (?=.*[0-9]{4})")]
    private static partial Regex Weekday();

    [GeneratedRegex(@"^([0-9]{4})[年년]\s*第?([1-4])\s*(?:季度?|四半期|분기)$")]
    private static partial Regex EastAsianQuarter();

    [GeneratedRegex(@"[年月년월]份?\s*")]
    private static partial Regex EastAsianSeparator();

    [GeneratedRegex(@"^(?:((?>[0-9]{1,4})(?![0-9])|(?>\p{L}+))(?:[-/.,:_'\s]{0,2}(?!$)|$)){2,3}$")]
    private static partial Regex Words();
}

using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Cells;

/// <param name="Value">A finite number.</param>
/// <param name="Unit">The percent or currency sign beside it, which does not change it; or empty.</param>
/// <param name="IsBracketed">Whether it is negative because it stands in brackets.</param>
/// <param name="IsFlagged">Whether a status flag stands beside it.</param>
internal readonly record struct WrittenNumber(
    double Value, string Unit = "", bool IsBracketed = false, bool IsFlagged = false);

/// <summary>Numbers as spreadsheets display them.</summary>
internal static partial class NumberText
{
    private const int Longest = 400;
    private const string Currency = @"[A-Z]{0,2}\p{Sc}|EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|SEK|NOK|DKK|kr\.?|zł";

    public static bool IsNumber(string text) => Parse(text, DecimalMark.Point) is not null || Parse(text, DecimalMark.Comma) is not null;

    /// <summary>Null unless the text is a number under this decimal mark, with any thousands in proper groups.</summary>
    public static WrittenNumber? Parse(string text, DecimalMark mark) => Unflagged(text, mark)
        ?? (StatusFlags.Strip(text) is { } rest && Unflagged(rest, mark) is { } number ? number with { IsFlagged = true } : null);

    private static WrittenNumber? Unflagged(string text, DecimalMark mark)
    {
        if (text.Length is 0 or > Longest)
            return null;
        if (mark == DecimalMark.Point || !(text.Contains('.') || text.EndsWith(',')))
        {
            if (Plain(mark == DecimalMark.Point ? text : text.Replace(',', '.')) is { } plain)
                return new WrittenNumber(plain);
        }

        // Names and ISO dates are turned away without the patterns, which are slow to start.
        if (!text.AsSpan().ContainsAnyInRange('0', '9') || text is [>= '0' and <= '9', _, _, >= '0' and <= '9', '-', >= '0' and <= '9', ..])
            return null;
        if (Adorned().Match(text) is not { Success: true, Groups: var parts } || parts["unit"].Captures.Count > 1
            || parts["open"].Success != parts["close"].Success || parts["sign"].Captures.Count + parts["open"].Captures.Count > 1)
            return null;
        if ((mark == DecimalMark.Point ? WithPoint() : WithComma()).Match(parts["digits"].Value) is not { Success: true, Groups: var digits })
            return null;

        var sign = parts["open"].Success || parts["sign"].Value is not ("" or "+") ? "-" : "";
        var written = $"{sign}{string.Concat(digits["whole"].Value.Where(char.IsAsciiDigit))}.{digits["part"]}{parts["power"].Value.Replace('−', '-')}";
        return Plain(written) is { } value ? new WrittenNumber(value, parts["unit"].Value, parts["open"].Success) : null;
    }

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    [GeneratedRegex(
        $@"^(?<sign>[-+−–])?(?:(?<unit>{Currency}|%)\s*)?(?<open>\()?(?:(?<unit>{Currency})\s*)?(?<sign>[-+−–])?(?<digits>[0-9.,](?:[0-9.,'’\s]*[0-9])?)" +
        $@"(?<power>[eE][-+−]?[0-9]+)?(?:\s?(?<unit>{Currency}|%))?(?<sign>-)?(?<close>\))?$")]
    private static partial Regex Adorned();

    // The second form of grouping is India's.
    [GeneratedRegex(@"^(?<whole>[0-9]*|[1-9][0-9]{0,2}(?<gap>[,'’\s])[0-9]{3}(?:\k<gap>[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.(?<part>[0-9]+))?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^(?<whole>[0-9]*|[1-9][0-9]{0,2}(?<gap>[.'’\s])[0-9]{3}(?:\k<gap>[0-9]{3})*)(?:,(?<part>[0-9]+))?$")]
    private static partial Regex WithComma();
}

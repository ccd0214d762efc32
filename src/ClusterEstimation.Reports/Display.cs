using System.Globalization;
using System.Text;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports;

/// <summary>Values as people read them.</summary>
internal static class Display
{
    // U+0100 to U+017F without their accents.
    private const string PlainLetters = "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL"
        + "lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

    /// <summary>Six digits, or up to ten where those are all that a number has, so that a setting of 0.9999999 is not shown as 1.</summary>
    public static string Short(Datum datum) => datum switch
    {
        { Number: { } number } when double.IsInteger(number) && Math.Abs(number) < 1e15 => datum.ToString(),
        { Number: { } number } => Digits(number, 10) == Digits(number, 15) ? Digits(number, 10) : Digits(number, 6),
        { Flag: { } flag } => flag ? "yes" : "no",
        { Text: { } text } => Printable(text),
        _ => "–",
    };

    /// <summary>An error to two digits, and its value to the same decimal place.</summary>
    public static (string Value, string? Error) Rounded(double? value, double? error)
    {
        if (value is not { } number || error is not (> 0 and var spread))
            return (value is null ? Short(Datum.Missing) : Short(value.Value), value is null || error is null ? null : "0");
        var decimals = 1 - (int)Math.Floor(Math.Log10(spread));
        if (decimals is < -6 or > 9 || Math.Abs(number) >= 1e9)
        {
            var digits = Math.Clamp((int)Math.Floor(Math.Log10(Math.Max(Math.Abs(number), spread))) + decimals, 1, 11);
            return (number.ToString($"0.{new string('0', digits)}e0", CultureInfo.InvariantCulture), spread.ToString("0.0e0", CultureInfo.InvariantCulture));
        }

        var format = decimals > 0 ? $"0.{new string('0', decimals)}" : "0";
        var text = number.ToString(format, CultureInfo.InvariantCulture);
        return (text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-'), spread.ToString(format, CultureInfo.InvariantCulture));
    }

    /// <summary>Replaces whatever a terminal would obey, or XML refuse, rather than show.</summary>
    public static string Printable(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? string.Concat(text.EnumerateRunes().Select(rune => IsUnsafe(rune) ? "\uFFFD" : rune.ToString()))
        : text;

    /// <summary>For a letter of Polish, Czech, Turkish and the like, the one under its accent.</summary>
    public static char? PlainLetter(Rune rune) =>
        rune.Value switch
        {
            >= 0x100 and < 0x180 => PlainLetters[rune.Value - 0x100],
            >= '₀' and <= '₉' => (char)('0' + rune.Value - '₀'),
            _ => null,
        };

    /// <summary>As "a, b and c".</summary>
    public static string Joined(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}";

    private static bool IsUnsafe(Rune rune) =>
        Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;

    private static string Digits(double number, int count) => number.ToString($"G{count}", CultureInfo.InvariantCulture);
}

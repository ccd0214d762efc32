using System.Globalization;
using System.Text;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports;

/// <summary>Values as people read them.</summary>
internal static class Display
{
    public static string Short(Datum datum) => datum switch
    {
        { Number: { } number } when double.IsInteger(number) && Math.Abs(number) < 1e15 => datum.ToString(),
        { Number: { } number } => number.ToString("G6", CultureInfo.InvariantCulture),
        { Flag: { } flag } => flag ? "yes" : "no",
        { Text: { } text } => Printable(text),
        _ => "–",
    };

    /// <summary>Replaces whatever a terminal would obey, or XML refuse, rather than show.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString()));
}

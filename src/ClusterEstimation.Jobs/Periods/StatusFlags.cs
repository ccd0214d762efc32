using System.Text.RegularExpressions;

namespace ClusterEstimation.Jobs.Periods;

/// <summary>What statistical offices write beside a number or a period, such as p for provisional.</summary>
internal static partial class StatusFlags
{
    // Eurostat's letters. Those that could scale a number, as k, m, bn and B do, are not among them.
    private const string Letters = "(?!bn)[bcdefinprsuz]{1,3}|[EFPR]";

    private const string Bracketed =
        @"[(\[](?:" + Letters + "|(?i:provisional|preliminary|revised|estimated?|note [0-9]{1,2}))[)\\]]";

    /// <summary>The text without its flag; null if it has none.</summary>
    public static string? Strip(string text) =>
        MayBeFlagged(text) && Flagged().Match(text) is { Success: true } match ? match.Groups["rest"].Value : null;

    /// <summary>Turns away names and plain figures without the pattern, which is slow to start.</summary>
    private static bool MayBeFlagged(string text) => text.Length <= 64
        && text.Any(char.IsAsciiDigit) && text.Any(c => char.IsLetter(c) || c is '*' or '†' or '‡');

    [GeneratedRegex(
        $@"^(?:(?<rest>.*?[0-9%])(?:\s+(?:{Letters})|[eprEPR]|\s*(?:{Bracketed}|\*{{1,3}}|[†‡]))"
        + $@"|(?<rest>.*[0-9].*\p{{L}})\s*(?:{Bracketed}|\*{{1,3}}|[†‡])"
        + $@"|(?:{Bracketed}\s*|[epr]\s+)(?<rest>.*[0-9]))$")]
    private static partial Regex Flagged();
}

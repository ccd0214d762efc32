using System.Collections.Frozen;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Cells;

internal enum CellKind : byte
{
    Empty,
    Missing,

    /// <summary>A number or a date, in some convention.</summary>
    Value,
    Text,
}

internal static partial class Cell
{
    public static FrozenSet<string> UsualMissing { get; } =
        new[] { "", ".", "..", "...", "…", ":", "NA", "N/A", "#N/A", "#NV", "NaN", "null" }.ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public static CellKind KindOf(string text) => text switch
    {
        "" => CellKind.Empty,
        _ when UsualMissing.Contains(text) || IsFlaggedMissing(text) => CellKind.Missing,
        _ => HasDigit(text) && (NumberText.IsNumber(text) || DateText.Parse(text) is not null) ? CellKind.Value : CellKind.Text,
    };

    /// <summary>Eurostat writes ": c" for a value that is confidential.</summary>
    public static bool IsFlaggedMissing(string text) =>
        (text is [':', _, ..] and { Length: <= 5 } && !text.AsSpan(1).TrimStart().ContainsAnyExceptInRange('a', 'z'))
        || text == ": @C";

    public static bool HasDigit(string text) => text.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>
    /// Whether text that is neither a number nor a date is likelier a slip in one, such as 2O22, than a label or a
    /// note.
    /// </summary>
    public static bool MayBeMistyped(string text) => HasDigit(text) && text.Length <= 14 && !text.AsSpan().ContainsAny('=', ':') && text[0] is not ('(' or '[');

    public static bool IsTotal(string text) => text.Length > 2 && char.IsLetter(text[0]) && Total().IsMatch(text);

    [GeneratedRegex(@"^(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert|moyenne)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}

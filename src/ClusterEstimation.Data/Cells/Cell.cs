using System.Collections.Frozen;
using ClusterEstimation.Data.Sources;

namespace ClusterEstimation.Data.Cells;

internal enum CellKind : byte
{
    Empty,
    Missing,

    /// <summary>A number or a date, in some convention.</summary>
    Value,
    Text,
}

internal static class Cell
{
    public static FrozenSet<string> UsualMissing { get; } =
        new[] { "", ".", "..", "...", "…", ":", "NA", "N/A", "#N/A", "#NV", "NaN", "null" }.ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public static CellKind KindOf(string text) => text switch
    {
        "" => CellKind.Empty,
        _ when UsualMissing.Contains(text) => CellKind.Missing,
        _ => HasDigit(text) && (NumberText.IsNumber(text) || DateText.Parse(text) is not null) ? CellKind.Value : CellKind.Text,
    };

    public static CellKind[] KindsIn(Row row) => [.. row.Cells.Select(KindOf)];

    public static bool HasDigit(string text) => text.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>Whether text that is neither a number nor a date is likelier a slip in one, such as 2022p, than a label or a note.</summary>
    public static bool MayBeMistyped(string text) => HasDigit(text) && text.Length <= 14 && !text.AsSpan().ContainsAny('=', ':') && text[0] is not ('(' or '[');
}

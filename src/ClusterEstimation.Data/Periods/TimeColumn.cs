using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Periods;

/// <summary>Where a row's period stands.</summary>
/// <param name="Column">The period, or its year.</param>
/// <param name="Part">The month, quarter or week, if it has a column of its own.</param>
/// <param name="Letter">M, Q or W, for a part that is a bare number.</param>
/// <param name="Day">Likewise the day.</param>
internal sealed record TimeColumn(int Column, int? Part = null, char Letter = 'M', int? Day = null)
{
    /// <summary>Whether it holds dates, and does not merely count the rows.</summary>
    public bool IsCalendar { get; init; } = true;

    /// <summary>Whether only the run of its numbers shows it to be time.</summary>
    public bool IsInferred { get; init; }

    public int[] Columns => [.. new[] { Column, Part, Day }.OfType<int>()];

    /// <summary>Whether cells are dates or counts, with the whole numbers among them in strict order.</summary>
    public static bool RunsOneWay(IEnumerable<string> cells)
    {
        var dates = cells.Where(cell => Cell.KindOf(cell) == CellKind.Value).Select(DateText.Parse).ToList();
        var counts = dates.Where(date => date?.IsCount == true).Select(date => date!.Value.Count).ToList();
        var steps = counts.Zip(counts.Skip(1), (before, after) => after.CompareTo(before)).ToList();
        return dates.Count > 0 && !dates.Contains(null) && steps.TrueForAll(step => step != 0 && step == steps[0]);
    }

    /// <summary>Whether text names a part of a year by itself, as Q2, M01, Jan and IV do.</summary>
    public static bool IsPart(string text) => text is [var first, ..] && char.IsLetter(first)
        && DateText.Parse($"2000 {text}") is { Shape: DateShape.Quarter or DateShape.Month or DateShape.IsoWeek or DateShape.Year };

    /// <summary>The year that a cell holds by itself.</summary>
    public static int? YearIn(string text) =>
        DateText.Parse(text) is { Shape: DateShape.Whole or DateShape.Year, Year: >= 1200 and <= 2200 and var year }
            ? year
            : null;

    public string TextIn(Row row) => Part is not { } part || row[part] is not { Length: > 0 } text ? row[Column]
        : Day is { } day ? $"{Plain(row[Column])}-{Plain(text)}-{Plain(row[day])}"
        : char.IsAsciiDigit(text[0]) ? $"{Plain(row[Column])} {Letter}{Plain(text)}"
        : $"{Plain(row[Column])} {text}";

    /// <summary>pandas writes whole numbers as 1987.0 in a column that lacks some.</summary>
    private static string Plain(string text) => text.EndsWith(".0", StringComparison.Ordinal) ? text[..^2] : text;
}

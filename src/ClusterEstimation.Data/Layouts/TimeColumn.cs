using System.Text.RegularExpressions;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Sources;

namespace ClusterEstimation.Data.Layouts;

/// <summary>Where a row's period stands.</summary>
/// <param name="Column">The period, or its year.</param>
/// <param name="Part">The month or quarter, if it has a column of its own.</param>
/// <param name="Letter">M or Q, for a part that is a bare number.</param>
/// <param name="Day">Likewise the day.</param>
internal sealed partial record TimeColumn(int Column, int? Part = null, char Letter = 'M', int? Day = null)
{
    public int[] Columns => [.. new[] { Column, Part, Day }.OfType<int>()];

    public static bool IsNamedLikeTime(string name) => TimeName().IsMatch(name);

    /// <summary>Whether cells are dates or counts, with the whole numbers among them in strict order.</summary>
    public static bool RunsOneWay(IEnumerable<string> cells)
    {
        var dates = cells.Where(cell => Cell.KindOf(cell) == CellKind.Value).Select(DateText.Parse).ToList();
        var counts = dates.Where(date => date?.Shape == DateShape.Whole).Select(date => date!.Value.Year).ToList();
        var steps = counts.Zip(counts.Skip(1), (before, after) => Math.Sign((long)after - before)).ToList();
        return dates.Count > 0 && !dates.Contains(null) && steps.TrueForAll(step => step != 0 && step == steps[0]);
    }

    public string TextIn(Row row) => Part is not { } part || row[part] is not { Length: > 0 } text ? row[Column]
        : Day is { } day ? $"{row[Column]}-{text}-{row[day]}"
        : $"{row[Column]} {(char.IsAsciiDigit(text[0]) ? Letter : "")}{text}";

    [GeneratedRegex(
        "^(t|time([_ ]period|stamp)?|p[ée]riode?|(observation[_ ])?date|year|quarter|month|week|day|datum|jahr|zeit|ann[ée]e|fecha|a[ñn]o|anno|jaar):?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TimeName();
}

using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>What figures made of small plots share.</summary>
internal static class Panels
{
    private const int Most = 18, MostInLegend = 40;

    /// <summary>A plot for each of the first groups, in up to three columns.</summary>
    public static Chart Of<T>(string caption, IReadOnlyList<T> groups, Func<T, Plot> draw) => new(
        groups.Count > Most ? $"{caption} These are the first {Most} of {groups.Count:N0} panels." : caption,
        [.. groups.Take(Most).Select(draw)])
    {
        Columns = groups.Count is 2 or 4 ? 2 : Math.Clamp(groups.Count, 1, 3),
    };

    /// <summary>The symbol and colour of a series, which tell it from the others in black and white too.</summary>
    public static Dots DotsOf(int series, IEnumerable<Point> points) =>
        new([.. points], Colour.Of(series)) { Symbol = (Symbol)(series % 4) };

    /// <summary>None for a lone series with no name.</summary>
    public static List<LegendEntry> Legend(IReadOnlyList<(string Name, int Style)> series, bool hasLines, bool hasDots)
    {
        LegendEntry Entry((string Name, int Style) one) =>
            new(one.Name, hasLines ? Pen.Of(one.Style) : null, hasDots ? DotsOf(one.Style, []) : null);
        List<LegendEntry> entries = series is [("", _)] ? [] : [.. series.Take(MostInLegend).Select(Entry)];
        return series.Count > MostInLegend ? [.. entries, new($"and {series.Count - MostInLegend:N0} more")] : entries;
    }
}

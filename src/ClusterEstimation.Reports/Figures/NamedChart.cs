using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>A chart with the name of its files.</summary>
internal sealed record NamedChart(string Name, Chart Chart)
{
    /// <summary>The name that <c>result.json</c> gives it, under which it is written too.</summary>
    public string? StoredName { get; init; }

    /// <summary>The label of the one design that it is about.</summary>
    public string? Design { get; init; }

    /// <summary>Whether it only plots one of each design's values, most of which are of no interest.</summary>
    public bool IsMinor { get; init; }

    public string Svg => field ??= SvgCanvas.Render(Chart, Name);
}

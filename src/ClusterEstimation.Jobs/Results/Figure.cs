using System.Text.Json.Serialization;

namespace ClusterEstimation.Jobs.Results;

/// <summary>A column of a figure's table, and what to call it on an axis or in a legend.</summary>
public sealed record Plotted(string Column, string Label);

/// <summary>A figure as data: which columns of which table to draw. Reports do the drawing.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(LineFigure), "lines")]
[JsonDerivedType(typeof(HeatMapFigure), "heat-map")]
[JsonDerivedType(typeof(PanelFigure), "panels")]
[JsonDerivedType(typeof(ZipFigure), "zip")]
public abstract record Figure
{
    private protected Figure()
    {
    }

    /// <summary>Lower-case letters, digits and underscores: it is also the name of a file.</summary>
    [JsonPropertyOrder(-1)]
    public required string Name { get; init => field = FileSafeName.Checked(value); }

    /// <summary>What the figure shows, in a sentence or two.</summary>
    [JsonPropertyOrder(-1)]
    public required string Caption { get; init; }

    /// <summary>The name of the table that holds the numbers.</summary>
    [JsonPropertyOrder(-1)]
    public required string Table { get; init; }

    /// <summary>Draws only the rows in which these columns read so.</summary>
    [JsonPropertyOrder(-1)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Where { get; init; }

    /// <summary>The horizontal axis.</summary>
    [JsonPropertyOrder(-1)]
    public required Plotted X { get; init; }
}

/// <summary>Columns drawn as lines, row by row. The horizontal axis holds numbers, or the labels of evenly spaced periods.</summary>
public sealed record LineFigure : Figure
{
    /// <summary>The label of the vertical axis.</summary>
    public required string YLabel { get; init; }

    /// <summary>The lines; with more than one, a legend names them.</summary>
    public required IReadOnlyList<Plotted> Lines { get; init; }

    /// <summary>A height to mark with a dashed line.</summary>
    public double? Reference { get; init; }

    /// <summary>Whether the vertical axis is logarithmic.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsLogarithmic { get; init; }

    /// <summary>A column of true and false; where it is true, the first line has a dot.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Plotted? Marks { get; init; }

    /// <summary>A column of true and false; where it is true, the background is shaded.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Plotted? Shaded { get; init; }

    /// <summary>Areas to fill behind the lines, each darker than the one before, as in a fan chart.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Band>? Bands { get; init; }
}

/// <summary>The area between two columns, and what to call it in a legend.</summary>
public sealed record Band(string Lower, string Upper, string Label);

/// <summary>Small plots side by side, from a table with a row for each point.</summary>
public sealed record PanelFigure : Figure
{
    /// <summary>The vertical axis.</summary>
    public required Plotted Y { get; init; }

    /// <summary>Each combination of these columns' values has a panel.</summary>
    public IReadOnlyList<string> Panels { get; init; } = [];

    /// <summary>Each combination of these columns' values has a line in every panel.</summary>
    public IReadOnlyList<string> Lines { get; init; } = [];

    /// <summary>A column of standard errors, drawn as bars that reach two each way.</summary>
    public string? Error { get; init; }

    /// <summary>A column of true and false; where it is true, the point is hollow.</summary>
    public string? Hollow { get; init; }

    /// <summary>Where to draw a dashed vertical line, by the panel's title.</summary>
    public IReadOnlyDictionary<string, double>? Verticals { get; init; }
}

/// <summary>Intervals stacked by rank, from the columns <c>centile</c>, <c>lower</c>, <c>upper</c> and <c>covers</c>. X is the truth.</summary>
public sealed record ZipFigure : Figure
{
    /// <summary>Each combination of these columns' values has a panel.</summary>
    public required IReadOnlyList<string> Panels { get; init; }

    /// <summary>The share of intervals that should hold the truth.</summary>
    public required double Level { get; init; }
}

/// <summary>A colour for each point of a rectangular grid, one row a point.</summary>
public sealed record HeatMapFigure : Figure
{
    /// <summary>The vertical axis.</summary>
    public required Plotted Y { get; init; }

    /// <summary>The value that sets the colour.</summary>
    public required Plotted Value { get; init; }

    /// <summary>The value at the bottom of the colour scale.</summary>
    public required double Minimum { get; init; }

    /// <summary>The value at the top of the colour scale.</summary>
    public required double Maximum { get; init; }

    /// <summary>A column of true and false; the region where it is true is outlined.</summary>
    public Plotted? Outline { get; init; }

    /// <summary>Whether the points lie on no grid. They are then dots, and those of <see cref="Outline"/> are ringed.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsScattered { get; init; }
}

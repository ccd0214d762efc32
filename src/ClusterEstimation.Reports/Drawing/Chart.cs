namespace ClusterEstimation.Reports.Drawing;

/// <summary>A figure in the units of its data. <see cref="ChartPainter"/> decides where everything goes.</summary>
internal sealed record Chart(string Caption, IReadOnlyList<Plot> Plots)
{
    public IReadOnlyList<LegendEntry> Legend { get; init; } = [];

    public int Columns { get; init; } = 1;

    /// <summary>Whether all plots have one vertical axis, which is labelled on the left alone.</summary>
    public bool SharesY { get; init; }

    /// <summary>Whether all plots have the same horizontal range.</summary>
    public bool SharesX { get; init; }

    /// <summary>Shown as a bar under the legend.</summary>
    public ColourScale? Colours { get; init; }
}

/// <param name="Title">Empty for none.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Marks">Drawn in this order.</param>
internal sealed record Plot(string Title, Axis X, Axis Y, IReadOnlyList<Mark> Marks)
{
    /// <summary>Of the area inside its axes. By default it suits the width, or the number of categories.</summary>
    public double? Height { get; init; }
}

internal enum AxisKind
{
    Linear,

    /// <summary>Linear, with ticks at whole numbers only.</summary>
    Whole,
    Logarithmic,

    /// <summary>Positions are <see cref="DateOnly.DayNumber"/>s.</summary>
    Dates,

    /// <summary>Positions count <see cref="Axis.Names"/>, from the left or the top.</summary>
    Categories,

    /// <summary>Linear, with no ticks.</summary>
    Bare,
}

internal sealed record Axis(string Title, AxisKind Kind = AxisKind.Linear)
{
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>By default that of the marks, with a margin.</summary>
    public (double Least, double Most)? Range { get; init; }

    public static Axis Of(string title, IReadOnlyList<string> names) => new(title, AxisKind.Categories) { Names = names };
}

/// <summary>An infinite coordinate stands for the edge of the plot, and NaN breaks a line.</summary>
internal readonly record struct Point(double X, double Y)
{
    public static Point Break => new(double.NaN, double.NaN);

    public bool IsBreak => double.IsNaN(X) || double.IsNaN(Y);
}

internal enum Symbol
{
    Circle,
    Square,
    Triangle,
    Diamond,
    LeftArrow,
    RightArrow,
}

internal abstract record Mark(IReadOnlyList<Point> Points);

internal sealed record Line(IReadOnlyList<Point> Points, Pen Pen) : Mark(Points)
{
    public static Line Horizontal(double y, Pen pen) =>
        new([new(double.NegativeInfinity, y), new(double.PositiveInfinity, y)], pen);

    public static Line Vertical(double x, Pen pen) =>
        new([new(x, double.NegativeInfinity), new(x, double.PositiveInfinity)], pen);
}

/// <summary>A filled polygon.</summary>
internal sealed record Area(IReadOnlyList<Point> Points, Colour Colour) : Mark(Points)
{
    /// <summary>Between two curves, where both have a value.</summary>
    public static Area Between(IEnumerable<(double X, double Lower, double Upper)> rows, Colour colour)
    {
        var whole = rows.Where(row => double.IsFinite(row.Lower) && double.IsFinite(row.Upper)).ToList();
        var back = whole.Select(row => new Point(row.X, row.Upper)).Reverse();
        return new([.. whole.Select(row => new Point(row.X, row.Lower)), .. back], colour);
    }
}

/// <summary>A rectangle, by two opposite corners.</summary>
internal sealed record Box(Point From, Point To, Colour Colour) : Mark([From, To]);

internal sealed record Dots(IReadOnlyList<Point> Points, Colour Colour) : Mark(Points)
{
    public Symbol Symbol { get; init; }

    public double Radius { get; init; } = 2.8;

    public bool IsHollow { get; init; }
}

/// <summary>A name, and a sample of the line, symbol or fill that it stands for.</summary>
internal sealed record LegendEntry(string Text, Pen? Pen = null, Dots? Dot = null, Colour? Fill = null);

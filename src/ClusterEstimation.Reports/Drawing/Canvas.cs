using System.Globalization;
using System.Text;

namespace ClusterEstimation.Reports.Drawing;

/// <summary>In pixels from the top left.</summary>
internal readonly record struct Frame(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;
}

internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>One line of text. <paramref name="At"/> is on its baseline.</summary>
internal sealed record Words(string Text, Point At, Anchor Anchor = Anchor.Middle)
{
    public double Size { get; init; } = Lettering.Size;

    /// <summary>Whether it reads upwards.</summary>
    public bool IsTurned { get; init; }

    public double Width => Lettering.Width(Text, Size);
}

/// <summary>Takes shapes in pixels, and makes a file of them.</summary>
internal abstract class Canvas
{
    public const int Width = 640;

    protected StringBuilder Content { get; } = new();

    public abstract void Stroke(IReadOnlyList<Point> points, Pen pen);

    public abstract void Fill(IReadOnlyList<Point> corners, Colour colour, Colour? edge = null);

    public abstract void Fill(Frame box, Colour colour);

    public abstract void Circle(Point centre, double radius, Colour colour, Colour edge);

    public abstract void Write(Words words);

    /// <summary>Shows only what falls within the frame.</summary>
    public abstract void Clipped(Frame frame, Action draw);

    protected static string Short(double pixels) => (Math.Round(pixels, 2) + 0.0).ToString(CultureInfo.InvariantCulture);
}

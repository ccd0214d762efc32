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

    private const double Farthest = 1e15;

    protected StringBuilder Content { get; } = new();

    public void Stroke(IReadOnlyList<Point> points, Pen pen) => StrokeEach([points], pen);

    public abstract void StrokeEach(IReadOnlyList<IReadOnlyList<Point>> stretches, Pen pen);

    public abstract void Fill(IReadOnlyList<Point> corners, Colour colour, Colour? edge = null);

    public abstract void Fill(Frame box, Colour colour);

    public abstract void Circle(Point centre, double radius, Colour colour, Colour edge);

    public abstract void Write(Words words);

    /// <summary>Shows only what falls within the frame.</summary>
    public abstract void Clipped(Frame frame, Action draw);

    protected static string Short(double pixels) => Append(new StringBuilder(), pixels).ToString();

    /// <summary>With at most two decimals. It goes by whole numbers, since a figure can have 100,000 of these.</summary>
    protected static StringBuilder Append(StringBuilder text, double pixels)
    {
        var hundredths = (long)Math.Round(100 * Math.Clamp(pixels, -Farthest, Farthest));
        var (whole, part) = Math.DivRem(Math.Abs(hundredths), 100);
        text.Append(hundredths < 0 ? "-" : "").Append(whole);
        if (part > 0)
            text.Append('.').Append((char)('0' + (part / 10)));
        return part % 10 > 0 ? text.Append((char)('0' + (part % 10))) : text;
    }
}

using System.Net;
using System.Text;

namespace ClusterEstimation.Reports.Drawing;

/// <param name="name">Starts each id, since figures share a page.</param>
internal sealed class SvgCanvas(string name) : Canvas
{
    private int _clips;

    public static string Render(Chart chart, string name)
    {
        var canvas = new SvgCanvas(name);
        var height = ChartPainter.Paint(chart, canvas);
        return $"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {Width} {height}" width="{Width}" """
            + $"""height="{height}" font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round">"""
            + $"""<rect width="{Width}" height="{height}" fill="white"/>{canvas.Content}</svg>""" + "\n";
    }

    public override void StrokeEach(IReadOnlyList<IReadOnlyList<Point>> stretches, Pen pen)
    {
        var dashes = pen.Dash > 0 ? $"""stroke-dasharray="{Short(pen.Dash)} 3" """ : "";
        var ink = $"fill=\"none\" stroke=\"{Hex(pen.Colour)}\" {dashes}stroke-width=\"{Short(pen.Width)}\"";
        if (stretches is [var only])
        {
            Begin("polyline", only).Append($" {ink}/>");
            return;
        }

        Content.Append($"<g {ink}>");
        foreach (var stretch in stretches)
            Begin("polyline", stretch).Append("/>");
        Content.Append("</g>");
    }

    public override void Fill(IReadOnlyList<Point> corners, Colour colour, Colour? edge = null) =>
        Begin("polygon", corners).Append($" {Paint(colour, edge)}/>");

    // Smoothed edges would show as a grid between the cells of a heat map.
    public override void Fill(Frame box, Colour colour) =>
        Content.Append($"""<rect {Placed(box)} {Paint(colour, null)} shape-rendering="crispEdges"/>""");

    public override void Circle(Point centre, double radius, Colour colour, Colour edge) => Content.Append(
        $"""<circle cx="{Short(centre.X)}" cy="{Short(centre.Y)}" r="{Short(radius)}" {Paint(colour, edge)}/>""");

    // textLength squeezes a wider font into the room that was measured.
    public override void Write(Words words)
    {
        var (x, y) = (Short(words.At.X), Short(words.At.Y));
        Content.Append($"""<text x="{x}" y="{y}" font-size="{Short(words.Size)}" """)
            .Append(words.Anchor switch { Anchor.Middle => "text-anchor=\"middle\" ", Anchor.End => "text-anchor=\"end\" ", _ => "" })
            .Append(words.IsTurned ? $"""transform="rotate(-90 {x} {y})" """ : "")
            .Append($"""textLength="{Short(words.Width)}" lengthAdjust="spacingAndGlyphs">""")
            .Append(WebUtility.HtmlEncode(words.Text)).Append("</text>");
    }

    public override void Clipped(Frame frame, Action draw)
    {
        var id = $"{name}-clip-{++_clips}";
        Content.Append($"""<clipPath id="{id}"><rect {Placed(frame)}/></clipPath><g clip-path="url(#{id})">""");
        draw();
        Content.Append("</g>");
    }

    private static string Hex(Colour colour) => $"#{colour.Rgb:x6}";

    private static string Placed(Frame box) =>
        $"x=\"{Short(box.Left)}\" y=\"{Short(box.Top)}\" width=\"{Short(box.Width)}\" height=\"{Short(box.Height)}\"";

    private static string Paint(Colour colour, Colour? edge) => $"fill=\"{Hex(colour)}\""
        + (colour.IsSheer ? $" fill-opacity=\"{Short(Colour.SheerOpacity)}\"" : "")
        + (edge is { } ink ? $" stroke=\"{Hex(ink)}\"" : "");

    private StringBuilder Begin(string element, IReadOnlyList<Point> points)
    {
        Content.Append('<').Append(element).Append(" points=\"");
        for (var i = 0; i < points.Count; i++)
        {
            Append(Content.Append(i == 0 ? "" : " "), points[i].X);
            Append(Content.Append(','), points[i].Y);
        }

        return Content.Append('"');
    }
}

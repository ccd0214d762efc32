using System.IO.Compression;
using System.Text;

namespace ClusterEstimation.Reports.Drawing;

/// <summary>A page of PDF 1.4, as ISO 32000-1 defines it, in the fonts that every reader and pdflatex have.</summary>
internal sealed class PdfCanvas : Canvas
{
    private const double PointsInPixel = 0.75;

    // How far along its tangent a Bézier curve's control point lies, for a quarter of a unit circle.
    private const double Kappa = 0.5523;

    public static void Write(Chart chart, Stream file)
    {
        var canvas = new PdfCanvas();
        var height = PointsInPixel * ChartPainter.Paint(chart, canvas);
        var flip = $"{Short(PointsInPixel)} 0 0 {Short(-PointsInPixel)} 0 {Short(height)} cm 1 j\n";
        var page = Deflated(flip + canvas.Content);
        string[] objects =
        [
            "<< /Type /Catalog /Pages 2 0 R >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            $"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {Short(PointsInPixel * Width)} {Short(height)}] /Contents 4 0 R "
                + "/Resources << /Font << /Latin 5 0 R /Greek 6 0 R >> "
                + $"/ExtGState << /Sheer << /ca {Short(Colour.SheerOpacity)} >> >> >> >>",
            $"<< /Length {page.Length} /Filter /FlateDecode >>\nstream\n{Encoding.Latin1.GetString(page)}\nendstream",
            "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
            "<< /Type /Font /Subtype /Type1 /BaseFont /Symbol >>",
        ];
        file.Write(Encoding.Latin1.GetBytes(Document(objects)));
    }

    public override void StrokeEach(IReadOnlyList<IReadOnlyList<Point>> stretches, Pen pen)
    {
        var dashes = pen.Dash > 0 ? $"{Short(pen.Dash)} 3" : "";
        Content.Append($"q {Rgb(pen.Colour)} RG {Short(pen.Width)} w [{dashes}] 0 d ");
        foreach (var stretch in stretches)
            AppendPath(Content, stretch).Append(' ');
        Content.Append("S Q\n");
    }

    public override void Fill(IReadOnlyList<Point> corners, Colour colour, Colour? edge = null) =>
        Paint(AppendPath(new StringBuilder(), corners).ToString(), colour, edge);

    // The edge closes the hairlines that a viewer leaves between the cells of a heat map.
    public override void Fill(Frame box, Colour colour) =>
        Paint($"0.3 w {Rectangle(box)}", colour, colour.IsSheer ? null : colour);

    public override void Circle(Point centre, double radius, Colour colour, Colour edge)
    {
        string At(double across, double down) => Pair(new(centre.X + (radius * across), centre.Y + (radius * down)));
        (double X, double Y)[] starts = [(1, 0), (0, 1), (-1, 0), (0, -1)];
        var quarters = starts.Select(start => $"{At(start.X - (Kappa * start.Y), start.Y + (Kappa * start.X))} "
            + $"{At((Kappa * start.X) - start.Y, start.X + (Kappa * start.Y))} {At(-start.Y, start.X)} c");
        Paint($"{At(1, 0)} m {string.Join(' ', quarters)}", colour, edge);
    }

    public override void Write(Words words)
    {
        var back = words.Width * (int)words.Anchor / 2;
        var matrix = words.IsTurned
            ? $"0 -1 -1 0 {Pair(words.At with { Y = words.At.Y + back })}"
            : $"1 0 0 -1 {Pair(words.At with { X = words.At.X - back })}";
        Content.Append($"BT {matrix} Tm");
        foreach (var (isGreek, codes) in PdfLetters.Runs(words.Text))
            Content.Append(
                $" /{(isGreek ? "Greek" : "Latin")} {Short(words.Size)} Tf <{Convert.ToHexString([.. codes])}> Tj");
        Content.Append(" ET\n");
    }

    public override void Clipped(Frame frame, Action draw)
    {
        Content.Append($"q {Rectangle(frame)} W n\n");
        draw();
        Content.Append("Q\n");
    }

    private static string Document(string[] objects)
    {
        var (text, places) = (new StringBuilder("%PDF-1.4\n%âãÏÓ\n"), new StringBuilder("0000000000 65535 f \n"));
        foreach (var (index, body) in objects.Index())
        {
            places.Append($"{text.Length:D10} 00000 n \n");
            text.Append($"{index + 1} 0 obj\n{body}\nendobj\n");
        }

        var count = objects.Length + 1;
        return $"{text}xref\n0 {count}\n{places}trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{text.Length}\n%%EOF\n";
    }

    private static byte[] Deflated(string text)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            zlib.Write(Encoding.ASCII.GetBytes(text));
        return packed.ToArray();
    }

    private static string Pair(Point point) => $"{Short(point.X)} {Short(point.Y)}";

    private static StringBuilder AppendPath(StringBuilder text, IReadOnlyList<Point> points)
    {
        for (var i = 0; i < points.Count; i++)
        {
            Append(text.Append(i == 0 ? "" : " "), points[i].X);
            Append(text.Append(' '), points[i].Y).Append(i == 0 ? " m" : " l");
        }

        return text;
    }

    private static string Rectangle(Frame box) => $"{Pair(new(box.Left, box.Top))} {Pair(new(box.Width, box.Height))} re";

    private static string Rgb(Colour colour) =>
        $"{Short(colour.Parts.Red / 255.0)} {Short(colour.Parts.Green / 255.0)} {Short(colour.Parts.Blue / 255.0)}";

    private void Paint(string path, Colour colour, Colour? edge) => Content
        .Append($"q {(colour.IsSheer ? "/Sheer gs " : "")}{Rgb(colour)} rg ")
        .Append(edge is { } ink ? $"{Rgb(ink)} RG {path} b Q\n" : $"{path} f Q\n");
}

namespace ClusterEstimation.Reports.Drawing;

/// <summary>Draws what stands above a chart's plots. Each method gives the height at which it ended.</summary>
internal static class LegendPainter
{
    private const double Left = 8, Right = Canvas.Width - 8, Sample = 22, Gap = 16;

    /// <summary>The entries follow each other as words do, over as many lines as they need.</summary>
    public static double Entries(IReadOnlyList<LegendEntry> entries, Canvas canvas, double top)
    {
        var (left, bottom) = (Left, top);
        foreach (var entry in entries)
        {
            var lines = Lettering.Wrap(entry.Text, Right - Left - Sample - 5);
            var width = Sample + 5 + lines.Select(line => Lettering.Width(line)).DefaultIfEmpty().Max();
            if (left > Left && left + width > Right)
                (left, top) = (Left, bottom);
            PaintSample(entry, canvas, new Point(left + (Sample / 2), top + 8));
            foreach (var (index, line) in lines.Index())
                canvas.Write(
                    new Words(line, new(left + Sample + 5, top + 12 + (index * Lettering.LineHeight)), Anchor.Start));
            bottom = Math.Max(bottom, top + (Math.Max(1, lines.Count) * Lettering.LineHeight) + 2);
            left += width + Gap;
        }

        return bottom;
    }

    public static double ColourBar(ColourScale colours, Canvas canvas, double top)
    {
        const double width = 280, left = (Canvas.Width - width) / 2, shade = width / ColourScale.Shades;
        var scale = new Scale(new Axis(colours.Title) { Range = (colours.Least, colours.Most) }, []);
        foreach (var line in scale.TitleLines.SelectMany(line => Lettering.Wrap(line, Right - Left)))
            canvas.Write(new Words(line, new(Canvas.Width / 2.0, (top += Lettering.LineHeight) - 4)));
        for (var i = 0; i < ColourScale.Shades; i++)
            canvas.Fill(new Frame(left + (i * shade), top + 2, shade, 10), ColourScale.OfShade(i));
        foreach (var (share, text) in scale.Ticks(width, text => Lettering.Width(text) + 20))
        {
            var x = left + (share * width);
            canvas.Stroke([new(x, top + 12), new(x, top + 15)], new Pen(Colour.Grey, 0.8));
            canvas.Write(new Words(text, new(x, top + 27)));
        }

        return top + 34;
    }

    private static void PaintSample(LegendEntry entry, Canvas canvas, Point centre)
    {
        if (entry.Fill is { } fill)
            canvas.Fill(new Frame(centre.X - (Sample / 2), centre.Y - 5, Sample, 10), fill);
        if (entry.Pen is { } pen)
            canvas.Stroke([centre with { X = centre.X - (Sample / 2) }, centre with { X = centre.X + (Sample / 2) }], pen);
        if (entry.Dot is { } dot)
            MarkPainter.Dot(canvas, centre, dot);
    }
}

namespace ClusterEstimation.Reports.Drawing;

/// <summary>Draws the data of one plot.</summary>
/// <param name="canvas">What to draw on.</param>
/// <param name="place">Gives a point of the data in pixels.</param>
internal sealed class MarkPainter(Canvas canvas, Func<Point, Point> place)
{
    /// <summary>A path of more points has several in each column of pixels.</summary>
    private const int MostPoints = 2 * Canvas.Width;

    public static void Dot(Canvas canvas, Point at, Dots style)
    {
        var fill = style.IsHollow ? Colour.White : style.Colour;
        (double X, double Y)[]? corners = style.Symbol switch
        {
            Symbol.Square => [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            Symbol.Triangle => [(0, -1.2), (1.1, 0.8), (-1.1, 0.8)],
            Symbol.Diamond => [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)],
            Symbol.LeftArrow => [(0, 0), (2, -1), (2, 1)],
            Symbol.RightArrow => [(0, 0), (-2, -1), (-2, 1)],
            _ => null,
        };
        Point Placed((double X, double Y) corner) => new(at.X + (style.Radius * corner.X), at.Y + (style.Radius * corner.Y));
        if (corners is null)
            canvas.Circle(at, style.Radius, fill, style.Colour);
        else
            canvas.Fill(Array.ConvertAll(corners, Placed), fill, style.Colour);
    }

    public void Paint(Mark mark)
    {
        switch (mark)
        {
            case Line line when Stretches(line.Points) is { Count: > 0 } stretches:
                canvas.StrokeEach(stretches, line.Pen);
                break;
            case Area { Points.Count: > 2 } area:
                canvas.Fill(Thinned([.. area.Points.Select(place)]), area.Colour);
                break;
            case Box box:
                var (from, to) = (place(box.From), place(box.To));
                var (left, top) = (Math.Min(from.X, to.X), Math.Min(from.Y, to.Y));
                canvas.Fill(new Frame(left, top, Math.Max(0.8, Math.Abs(to.X - from.X)), Math.Abs(to.Y - from.Y)), box.Colour);
                break;
            case Dots dots:
                // One that would hide under another is left out.
                foreach (var at in dots.Points.Where(point => !point.IsBreak).Select(place).DistinctBy(at => ((int)at.X / 2, (int)at.Y / 2)))
                    Dot(canvas, at, dots);
                break;
        }
    }

    /// <summary>Keeps the highest and the lowest point in each column of pixels, in their order.</summary>
    private static List<Point> Thinned(List<Point> points)
    {
        if (points.Count <= MostPoints)
            return points;
        var kept = new List<Point> { points[0] };
        for (int start = 0, end; start < points.Count; start = end)
        {
            var (low, high) = (start, start);
            for (end = start; end < points.Count && (int)points[end].X == (int)points[start].X; end++)
                (low, high) = (points[end].Y < points[low].Y ? end : low, points[end].Y > points[high].Y ? end : high);
            kept.Add(points[Math.Min(low, high)]);
            kept.Add(points[Math.Max(low, high)]);
        }

        return [.. kept, points[^1]];
    }

    private List<List<Point>> Stretches(IReadOnlyList<Point> points)
    {
        var (stretches, stretch) = (new List<List<Point>>(), new List<Point>());
        for (var i = 0; i <= points.Count; i++)
        {
            if (i < points.Count && points[i] is { IsBreak: false } point)
            {
                stretch.Add(place(point));
                continue;
            }

            if (stretch.Count > 1)
                stretches.Add(Thinned(stretch));
            stretch = [];
        }

        return stretches;
    }
}

namespace ClusterEstimation.Reports.Drawing;

/// <summary>Lays a chart out from the top down. Every label is measured first, and given the room that it needs.</summary>
internal sealed class ChartPainter
{
    private const double Edge = 6, Gutter = 18, TickLength = 4;

    // At the width of a page's text, the tallest plot leaves room for a caption.
    private const double TallestPlot = 740, CrowdedSize = 9.5;

    private static readonly Pen Outline = new(Colour.Grey, 0.8), GridLine = new(new Colour(0xEBEBEB), 0.8);

    private readonly Chart _chart;
    private readonly Canvas _canvas;
    private readonly List<Panel> _panels;

    /// <summary>The width of the labels and title left of a plot: in the first column, and in the others.</summary>
    private readonly double _firstMargin, _otherMargin;

    private readonly double _plotWidth;

    private ChartPainter(Chart chart, Canvas canvas)
    {
        (_chart, _canvas) = (chart, canvas);
        _panels = [.. chart.Plots.Select(Measure)];
        var labels = _panels.Max(panel => panel.LabelWidth) + TickLength + 4;
        var titles = (_panels.Max(panel => panel.YTitle.Count) * Lettering.LineHeight) + 8;
        RepeatsYTitle = _panels.Exists(panel => !panel.YTitle.SequenceEqual(_panels[0].YTitle));
        (_firstMargin, _otherMargin) = (titles + labels, chart.SharesY ? 0 : labels + (RepeatsYTitle ? titles : 0));
        var margins = Edge + _firstMargin + ((chart.Columns - 1) * _otherMargin) + (chart.Columns * Gutter);
        _plotWidth = (Canvas.Width - margins) / chart.Columns;
    }

    private bool RepeatsYTitle { get; }

    /// <returns>Its height.</returns>
    public static int Paint(Chart chart, Canvas canvas)
    {
        if (chart.Plots.Count == 0)
        {
            canvas.Write(new Words("There is nothing to draw.", new(Canvas.Width / 2.0, 24)));
            return 40;
        }

        var top = LegendPainter.Entries(chart.Legend, canvas, Edge);
        top = chart.Colours is { } colours ? LegendPainter.ColourBar(colours, canvas, top) : top;
        var painter = new ChartPainter(chart, canvas);
        return (int)Math.Ceiling(painter._panels.Chunk(chart.Columns).Aggregate(top, painter.PaintRow));
    }

    private Panel Measure(Plot plot)
    {
        IEnumerable<Point> Points(bool isShared) =>
            (isShared ? _chart.Plots : [plot]).SelectMany(one => one.Marks).SelectMany(mark => mark.Points);
        var x = new Scale(plot.X, Points(_chart.SharesX).Select(point => point.X));
        var y = new Scale(plot.Y, Points(_chart.SharesY).Select(point => point.Y));

        var names = plot.Y.Names;
        var size = names.Count * Lettering.LineHeight > TallestPlot ? CrowdedSize : Lettering.Size;
        var mostLines = (int)Math.Clamp(TallestPlot / Math.Max(1, names.Count) / (1.4 * size), 1, 6);

        // Names get more room where they would be cut, as far as the plots can spare it.
        double[] widths = _chart.Columns == 1 ? [190, 280, 370] : _chart.SharesY ? [190, 260] : [190.0 / _chart.Columns];
        bool HoldsAll(double width) =>
            names.All(name => Lettering.Wrap(name, width, mostLines + 1, size).Count <= mostLines);
        var widest = widths.FirstOrDefault(HoldsAll, widths[^1]);
        List<string> Lines(string text) => Lettering.Wrap(text, widest, mostLines, size);
        var ofNames = (names.Count * 1.4 * size * names.Select(name => Lines(name).Count).DefaultIfEmpty().Max()) + 8;
        var height = names.Count > 0
            ? Math.Clamp(Math.Max(ofNames, plot.Height ?? 0), 60, TallestPlot)
            : plot.Height ?? _chart.Columns switch { 1 => 250, 2 => 190, _ => 140 };

        var ticks = y.Ticks(height, _ => names.Count > 0 ? 1.05 * size : 16 + (height / 20))
            .ConvertAll(tick => (tick.Share, Lines(tick.Text)));
        return new Panel(
            plot, x, y, height, ticks, size, [.. y.TitleLines.SelectMany(line => Lettering.Wrap(line, height + 10))]);
    }

    private double PaintRow(double top, Panel[] row)
    {
        var titles = Array.ConvertAll(row, panel => Lettering.Wrap(panel.Plot.Title, _plotWidth + 2, mostLines: 6));
        var plotTop = top + 8 + (titles.Max(lines => lines.Count) * Lettering.LineHeight);
        var bottom = top;
        foreach (var (column, panel) in row.Index())
        {
            var frame = new Frame(
                Edge + _firstMargin + (column * (_plotWidth + Gutter + _otherMargin)), plotTop, _plotWidth, panel.Height);
            WriteLines(titles[column], frame, plotTop - 3 - (titles[column].Count * Lettering.LineHeight));
            PaintVerticalAxis(panel, frame, isFirst: column == 0);
            bottom = Math.Max(bottom, PaintHorizontalAxis(panel, frame));

            var marks = new MarkPainter(_canvas, point => new(
                frame.Left + (panel.X.ShareOf(point.X) * frame.Width), panel.YOf(panel.Y.ShareOf(point.Y), frame)));
            _canvas.Clipped(frame, () => panel.Plot.Marks.ToList().ForEach(marks.Paint));
            Point[] corners = [new(frame.Left, frame.Top), new(frame.Right, frame.Top), new(frame.Right, frame.Bottom), new(frame.Left, frame.Bottom)];
            _canvas.Stroke([.. corners, corners[0]], Outline);
        }

        return bottom + Edge;
    }

    private void PaintVerticalAxis(Panel panel, Frame frame, bool isFirst)
    {
        foreach (var (share, lines) in panel.YTicks)
        {
            var y = panel.YOf(share, frame);
            _canvas.Stroke([new(frame.Left, y), new(frame.Right, y)], GridLine);
            if (!isFirst && _chart.SharesY)
                continue;
            _canvas.Stroke([new(frame.Left - TickLength, y), new(frame.Left, y)], Outline);
            foreach (var (index, line) in lines.Index())
            {
                var baseline = y + (panel.LabelSize * (0.35 + (1.25 * (index - ((lines.Count - 1) / 2.0)))));
                _canvas.Write(
                    new Words(line, new(frame.Left - TickLength - 3, baseline), Anchor.End) { Size = panel.LabelSize });
            }
        }

        foreach (var (index, line) in panel.YTitle.Index().Where(_ => isFirst || (RepeatsYTitle && !_chart.SharesY)))
        {
            var x = frame.Left - _firstMargin + Lettering.Size + (index * Lettering.LineHeight);
            _canvas.Write(new Words(line, new(x, frame.Top + (frame.Height / 2))) { IsTurned = true });
        }
    }

    /// <returns>The height at which its title ends.</returns>
    private double PaintHorizontalAxis(Panel panel, Frame frame)
    {
        var widest = Math.Max(70, (frame.Width / Math.Max(1, panel.X.Axis.Names.Count)) - 8);
        var hasNames = panel.X.Axis.Kind == AxisKind.Categories;
        List<string> Lines(string text) => hasNames ? Lettering.Wrap(text, Math.Min(widest, frame.Width)) : [text];
        double WidthOf(string text) => Lines(text).Select(line => Lettering.Width(line)).DefaultIfEmpty().Max();

        var (bottom, free) = (frame.Bottom, frame.Left - (Gutter / 2));
        foreach (var (share, text) in panel.X.Ticks(frame.Width, text => WidthOf(text) + (hasNames ? 8 : 12 + (frame.Width / 30))))
        {
            var x = frame.Left + (share * frame.Width);
            _canvas.Stroke([new(x, frame.Bottom), new(x, frame.Bottom + TickLength)], Outline);

            // A label at either end moves in, and gives way if it would then touch its neighbour.
            var half = WidthOf(text) / 2;
            var centre = Math.Min(Math.Max(x, frame.Left - (Gutter / 2) + 2 + half), frame.Right + (Gutter / 2) - 2 - half);
            if (centre - half < free)
                continue;
            bottom = Math.Max(
                bottom, WriteLines(Lines(text), frame with { Left = centre, Width = 0 }, frame.Bottom + TickLength));
            free = centre + half + 3;
        }

        var title = panel.X.TitleLines.SelectMany(line => Lettering.Wrap(line, frame.Width + Gutter - 8));
        return WriteLines([.. title], frame, bottom + 2);
    }

    /// <summary>Centred on a frame. Gives the height at which they end.</summary>
    private double WriteLines(List<string> lines, Frame frame, double top)
    {
        foreach (var line in lines)
            _canvas.Write(new Words(line, new(frame.Left + (frame.Width / 2), (top += Lettering.LineHeight) - 3)));
        return top;
    }

    private sealed record Panel(
        Plot Plot, Scale X, Scale Y, double Height, List<(double Share, List<string> Lines)> YTicks, double LabelSize,
        List<string> YTitle)
    {
        public double LabelWidth =>
            YTicks.SelectMany(tick => tick.Lines).Select(line => Lettering.Width(line, LabelSize)).DefaultIfEmpty().Max();

        /// <summary>Numbers rise, but names are read from the top.</summary>
        public double YOf(double share, Frame frame) =>
            frame.Top + (frame.Height * (Plot.Y.Kind == AxisKind.Categories ? share : 1 - share));
    }
}

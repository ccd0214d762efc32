using ClusterEstimation.Jobs.Results;
using OxyPlot;
using OxyPlot.Axes;

namespace ClusterEstimation.Reports.Figures;

/// <summary>What figures made of small plots share: splitting the rows, axes, and the layout.</summary>
internal static class Panels
{
    private const int Most = 18;
    private const int Height = 230;
    private const int NoteHeight = 60;

    /// <summary>The rows by the values of some columns, each group with a title.</summary>
    public static List<IGrouping<string, Datum[]>> Split(Table table, IEnumerable<Datum[]> rows, IEnumerable<string> columns)
    {
        var keys = columns.Select(name => (Name: name, Index: table.IndexOf(name))).Where(key => key.Index >= 0).ToList();
        return [.. rows.GroupBy(row => string.Join(", ", keys.Select(key =>
            key.Name is "estimator" or "parameter" ? row[key.Index].ToString() : $"{key.Name} = {row[key.Index]}")))];
    }

    public static LinearAxis Axis(AxisPosition position, string title)
    {
        var axis = SvgFigure.Axis(position, title);
        (axis.MinimumPadding, axis.MaximumPadding, axis.AxisTitleDistance, axis.MinorTickSize) = (0.06, 0.06, 6, 0);
        axis.IntervalLength = position == AxisPosition.Bottom ? 55 : 35;
        return axis;
    }

    /// <summary>Draws each group, in up to three columns that start at the height <paramref name="top"/>.</summary>
    public static List<Tile> Arrange(List<IGrouping<string, Datum[]>> panels, double top, Action<IGrouping<string, Datum[]>, PlotModel> draw)
    {
        var columns = panels.Count is 2 or 4 ? 2 : Math.Clamp(panels.Count, 1, 3);
        var (width, height) = (SvgFigure.Width / columns, columns == 1 ? 3 * Height / 2 : Height);
        List<Tile> tiles = [.. panels.Take(Most).Select((panel, index) =>
        {
            var model = Titled(panel.Key);
            draw(panel, model);
            return new Tile(model, new OxyRect(index % columns * width, top + (index / columns * height), width, height));
        })];
        if (panels.Count > Most)
            tiles.Add(Note($"The first {Most} of {panels.Count:N0} panels.", tiles[^1].Area.Bottom));
        return tiles;
    }

    public static Tile Note(string text, double top)
    {
        var note = Titled(text);
        note.PlotAreaBorderColor = OxyColors.Transparent;
        return new Tile(note, new OxyRect(0, top, SvgFigure.Width, NoteHeight));
    }

    private static PlotModel Titled(string title)
    {
        var model = SvgFigure.Model();
        (model.Title, model.TitleFontSize, model.DefaultFontSize, model.ClipTitle) = (SvgFigure.Label(title), title.Length > 30 ? 10 : 12, 11, false);
        (model.Padding, model.TitlePadding) = (new OxyThickness(4, 6, 16, 6), 2);
        model.TitleHorizontalAlignment = title.Length > 24 ? TitleHorizontalAlignment.CenteredWithinView : TitleHorizontalAlignment.CenteredWithinPlotArea;
        return model;
    }
}

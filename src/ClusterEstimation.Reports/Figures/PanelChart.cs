using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;

namespace ClusterEstimation.Reports.Figures;

/// <summary>Draws a <see cref="PanelFigure"/> or a <see cref="ZipFigure"/>.</summary>
internal sealed class PanelChart(Table table, Labels labels)
{
    private const int MostMarkedPoints = 40;

    public Chart Of(PanelFigure figure)
    {
        var time = new TimeAxis(labels.Text(figure.X.Label), [.. table.Column(figure.X.Column)]);
        var names = Split(table.Rows(), figure.Lines).ConvertAll(line => line.Title);
        var (isJoined, hasDots) = (time.Axis.Kind != AxisKind.Categories, false);
        Plot Draw(Group panel)
        {
            var marks = new List<Mark>();
            foreach (var line in Split(panel.Rows, figure.Lines))
            {
                var isMarked = !isJoined || line.Rows.Count <= MostMarkedPoints;
                marks.AddRange(MarksOf(figure, line.Rows, time, names.IndexOf(line.Title), isJoined, isMarked));
                hasDots |= isMarked;
            }

            if (figure.Verticals?.TryGetValue(panel.StoredTitle, out var x) == true)
                marks.Add(Line.Vertical(x, Pen.Reference));
            return new Plot(panel.Title, time.Axis, new Axis(labels.Text(figure.Y.Label)), marks);
        }

        var chart = Panels.Of(figure.Caption, Split(table.Rows(), figure.Panels), Draw);
        return chart with { Legend = Panels.Legend([.. names.Select((name, style) => (name, style))], isJoined, hasDots) };
    }

    public Chart Of(ZipFigure figure)
    {
        var (centile, lower, upper, covers) = (table.IndexOf("centile"), table.IndexOf("lower"), table.IndexOf("upper"), table.IndexOf("covers"));
        Plot Draw(Group panel)
        {
            // The longest few intervals run off the plot, or they would squeeze the rest into a line.
            var truth = At(panel.Rows[0], table.IndexOf(figure.X.Column));
            double[] reaches = [.. panel.Rows.Select(row => Math.Max(At(row, upper) - truth, truth - At(row, lower))).Order()];
            var reach = 1.2 * reaches[reaches.Length * 95 / 100];
            var horizontal = new Axis(labels.Text(figure.X.Label)) { Range = truth + reach > truth ? (truth - reach, truth + reach) : null };

            Point[] Bar(Datum[] row) =>
                [new(At(row, lower), At(row, centile)), new(At(row, upper), At(row, centile)), Point.Break];
            var bars = panel.Rows.GroupBy(row => row[covers].Flag == true)
                .Select(same => new Line([.. same.SelectMany(Bar)], new Pen(Colour.Of(same.Key ? 5 : 1), 1.2)));
            Mark[] marks = [.. bars, Line.Vertical(truth, Pen.Reference), Line.Horizontal(100 * figure.Level, new Pen(Colour.Black, 0.9))];
            return new Plot(panel.Title, horizontal, new Axis("Centile of |z|") { Range = (0, 100) }, marks);
        }

        return Panels.Of(figure.Caption, Split(table.Rows(), figure.Panels), Draw) with { SharesY = true };
    }

    private static double At(Datum[] row, int column) => column < 0 ? double.NaN : row[column].Number ?? double.NaN;

    private static bool Agree(Datum[] row, Datum[] other, int[] columns)
    {
        foreach (var column in columns)
        {
            if (row[column] != other[column])
                return false;
        }

        return true;
    }

    private IEnumerable<Mark> MarksOf(
        PanelFigure figure, List<Datum[]> rows, TimeAxis time, int series, bool isJoined, bool isMarked)
    {
        var (x, y) = (table.IndexOf(figure.X.Column), table.IndexOf(figure.Y.Column));
        var (error, hollow) = (table.IndexOf(figure.Error ?? ""), table.IndexOf(figure.Hollow ?? ""));
        var points = rows.Select(
            row => (At: new Point(time.PlaceOf(row[x]), At(row, y)), Reach: 2 * At(row, error), IsHollow: hollow >= 0 && row[hollow].Flag == true))
            .OrderBy(point => point.At.X).ToList();
        if (isJoined)
            yield return new Line(points.ConvertAll(point => point.At), Pen.Of(series));
        foreach (var (at, reach, _) in points.Where(point => point.Reach >= 0))
            yield return new Line(
                [at with { Y = at.Y - reach }, at with { Y = at.Y + reach }], new Pen(Colour.Of(series), 1));
        foreach (var same in points.Where(point => point.IsHollow || isMarked).GroupBy(point => point.IsHollow, point => point.At))
            yield return Panels.DotsOf(series, same) with { IsHollow = same.Key };
    }

    private List<Group> Split(IEnumerable<Datum[]> rows, IEnumerable<string> columns)
    {
        var keys = columns.Select(name => (Name: name, Index: table.IndexOf(name))).Where(key => key.Index >= 0).ToList();
        string Stored(Datum[] row) => string.Join(", ", keys.Select(key =>
            key.Name is "estimator" or "parameter" ? row[key.Index].ToString() : $"{key.Name} = {row[key.Index]}"));
        string Title(Datum[] row) => string.Join(", ", keys.Select(key => key.Name is "estimator" or "parameter"
            ? labels.Value(key.Name, row[key.Index])
            : $"{labels.Name(key.Name)}: {labels.Value(key.Name, row[key.Index])}"));

        // The rows of a group mostly follow one another, and then need no name of their own.
        var groups = new OrderedDictionary<string, Group>();
        int[] places = [.. keys.Select(key => key.Index)];
        Group? latest = null;
        foreach (var row in rows)
        {
            if (latest is null || !Agree(row, latest.Rows[^1], places))
            {
                var name = Stored(row);
                latest = groups.GetValueOrDefault(name) ?? (groups[name] = new Group(name, Title(row), []));
            }

            latest.Rows.Add(row);
        }

        return [.. groups.Values];
    }

    /// <param name="StoredTitle">What <see cref="PanelFigure.Verticals"/> calls it.</param>
    /// <param name="Title">What the reader sees.</param>
    /// <param name="Rows">Its rows.</param>
    private sealed record Group(string StoredTitle, string Title, List<Datum[]> Rows);
}

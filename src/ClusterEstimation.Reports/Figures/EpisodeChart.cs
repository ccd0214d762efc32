using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;
using ClusterEstimation.Reports.Tables;

namespace ClusterEstimation.Reports.Figures;

/// <summary>The explosive episodes of many series, on one calendar.</summary>
internal static class EpisodeChart
{
    private const int MostSeries = 400;

    public static bool Suits(Subject subject) => subject.Find("sequence") is { } sequence
        && subject.ColumnOf(sequence, "in_episode") >= 0 && subject.ColumnOf(sequence, "period") >= 0;

    /// <param name="subject">A result that it <see cref="Suits"/>.</param>
    /// <param name="chosen">A fact for each design to show.</param>
    public static Chart Of(Subject subject, FactTable chosen)
    {
        List<int> settings = [.. Enumerable.Range(0, chosen.Settings)];
        var designs = chosen.Group(chosen.Facts, settings);
        var places = designs.Take(MostSeries).Index()
            .ToDictionary(design => chosen.Label(subject.Labels, settings, design.Item), design => design.Index);
        int? PlaceOf(Table table, int row) =>
            places.TryGetValue(subject.Labels.Design(subject.Designs.Of(table, row)), out var place) ? place : null;

        var spans = SpansOf(subject).Select(span => (Place: PlaceOf(span.Table, span.Row), span.First, span.Last))
            .Where(span => span.Place is not null).ToList();
        var episodes = subject.Find("episodes") ?? new Table("episodes");
        Datum Cell(int row, string column) => episodes[row, subject.ColumnOf(episodes, column)];
        var rows = Enumerable.Range(0, episodes.RowCount).Where(row => PlaceOf(episodes, row) is not null).ToList();
        var time = new TimeAxis(
            "Period",
            [.. spans.SelectMany(span => new[] { span.First, span.Last }), .. rows.SelectMany(row => new[] { Cell(row, "start"), Cell(row, "end") })]);

        Box Bar(int place, Datum first, Datum last, double half, Colour colour) =>
            new(new(time.PlaceOf(first), place - half), new(time.PlaceOf(last, later: 1), place + half), colour);
        var (rise, fall) = (Colour.Of(1), Colour.Of(5));
        Mark[] marks =
        [
            .. spans.Select(span => Bar(span.Place!.Value, span.First, span.Last, 0.12, Colour.Pale)),
            .. rows.Select(
                row => Bar(PlaceOf(episodes, row)!.Value, Cell(row, "start"), Cell(row, "end"), 0.33, Cell(row, "direction").Text == "fall" ? fall : rise)),
        ];

        var what = Display.Joined(settings.ConvertAll(setting => subject.Labels.Name(chosen.Dimensions[setting])));
        var caption = $"Explosive episodes by {TableNotes.Inline(what)}: the periods in which the BSADF statistic "
            + "stays above its "
            + $"{subject.Designs.Percent}critical "
            + $"value.{(designs.Count > MostSeries ? $" These are the first {MostSeries} of {designs.Count:N0}." : "")}";
        return new Chart(caption, [new Plot("", time.Axis, Axis.Of(what, [.. places.Keys]), marks)])
        {
            Legend = [new("Explosive rise", Fill: rise), new("Explosive fall", Fill: fall), new("Sample", new Pen(Colour.Pale, 4))],
        };
    }

    /// <summary>The first and last period of each design, with one of its rows.</summary>
    private static IEnumerable<(Table Table, int Row, Datum First, Datum Last)> SpansOf(Subject subject)
    {
        var sequence = subject.Find("sequence")!;
        var (period, settings) = (subject.ColumnOf(sequence, "period"), Enumerable.Range(0, subject.Designs.Varied.Count).ToList());
        for (int start = 0, row = 1; start < sequence.RowCount; row++)
        {
            if (row < sequence.RowCount && settings.TrueForAll(column => sequence[row, column] == sequence[start, column]))
                continue;
            yield return (sequence, start, sequence[start, period], sequence[row - 1, period]);
            start = row;
        }
    }
}

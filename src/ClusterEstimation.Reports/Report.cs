using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;
using ClusterEstimation.Reports.Figures;
using ClusterEstimation.Reports.Tables;

namespace ClusterEstimation.Reports;

/// <summary>A table for a paper, with the name of its files.</summary>
internal sealed record NamedSheet(string Name, Sheet Sheet, TableLayout Layout);

/// <summary>A result under a layout: its answer as tables and figures, and then all the rest.</summary>
internal sealed class Report
{
    private const string MainTable = "main_table";
    private const int MostDescribed = 4;

    /// <exception cref="SettingException">The layout asks for what the result lacks.</exception>
    public Report(ResultDocument document, ReportLayout layout)
    {
        var designs = new Designs(document);
        (Document, Layout, Subject) = (document, layout, new Subject(document.Result, designs, new Labels(layout, designs)));
        var usual = MainAnswer.TablesOf(Subject);

        NamedSheet Table(TableLayout table, int index)
        {
            var name = table.Name ?? (index == 0 ? MainTable : $"table_{index + 1}");
            return new(name, PaperTable.Of(Subject, index == 0 ? table : table with { Name = name }), table);
        }

        Tables = layout.Tables is { } tables ? [.. tables.Select(Table)] : IfPossible(usual.Select(Table));

        // A method's own figures serve a single design, but for its episodes on the calendar.
        var isDrawn = designs.IsCampaign && (designs.Finished > 1 || EpisodeChart.Suits(Subject));
        var figures = layout.Figures
            ?? [.. usual.Where(_ => isDrawn).Select(table => new FigureLayout { Statistic = table.Statistics?[0], Where = table.Where })];
        var charts = figures.Select(figure => PaperFigure.Of(Subject, figure));
        Answers = Distinct(layout.Figures is null ? IfPossible(charts) : charts, taken: []);
    }

    public ResultDocument Document { get; }

    public ReportLayout Layout { get; }

    public Subject Subject { get; }

    public IReadOnlyList<NamedSheet> Tables { get; }

    /// <summary>The figures that open the report.</summary>
    public IReadOnlyList<NamedChart> Answers { get; }

    /// <summary>The result's own figures, but for any that has the name of an answer.</summary>
    public IReadOnlyList<NamedChart> Figures => field ??= Distinct(
        Document.Result.Figures.Where(figure => !Answers.Any(answer => answer.Name == figure.Name))
            .Select(figure => StoredFigures.Draw(figure, Subject)),
        [.. Answers.Select(answer => answer.Name), .. Document.Result.Figures.Select(figure => figure.Name)]);

    /// <summary>Each table of the result that has rows. One that is too long to read has no sheets.</summary>
    public IReadOnlyList<(Table Table, IReadOnlyList<Sheet> Sheets)> Details => field ??=
        [.. Document.Result.Tables.Where(table => table.RowCount > 0).Select(table => (table, ResultSheets.For(table, Subject)))];

    public IReadOnlyList<Caveat> Caveats => field ??= Caveat.Of(Subject);

    /// <summary>What stands before the tables: all that a single job found, or that a campaign lacks designs.</summary>
    public IReadOnlyList<string> Findings => Subject.Designs switch
    {
        { IsCampaign: false } => Document.Result.Findings,
        var designs when Document.IsPartial =>
            [$"This result is partial: it has {designs.Finished:N0} of the job's {designs.Count:N0} designs."],
        _ => [],
    };

    /// <summary>What each of a few fits found, in a paragraph.</summary>
    public IEnumerable<string> DesignFindings()
    {
        var designs = Subject.Designs;
        if (!designs.IsCampaign || designs.Finished > MostDescribed || Subject.Summary is not null || Subject.Find(CampaignTables.Findings) is not { } table)
            return [];
        return Enumerable.Range(0, table.RowCount)
            .GroupBy(row => Subject.Labels.Design(designs.Of(table, row)), row => table[row, designs.Varied.Count].Text)
            .Select(design => $"{design.Key}: {string.Join(' ', design)}");
    }

    /// <summary>On the layout, once the files have been written.</summary>
    public IEnumerable<string> Notes()
    {
        if (Subject.Labels.Unused.ToList() is [_, ..] unused)
            yield return "report.labels: nothing in the report is called "
                + $"{Display.Joined([.. unused.Take(10).Select(Wording.Quote)])}.";

        var charts = Answers.Select(answer => answer.Chart).ToList();
        var drawn = charts.SelectMany(chart => chart.Plots)
            .SelectMany(plot => plot.Y.Names.Concat([plot.Title, plot.X.Title, plot.Y.Title]))
            .Concat(charts.SelectMany(chart => chart.Legend).Select(entry => entry.Text));
        var printed = Tables.Select(table => table.Sheet).SelectMany(sheet =>
            sheet.Header.Append(sheet.Caption ?? "")
                .Concat(sheet.Rows.SelectMany(row => row.Cells.Take(sheet.Stub), (_, cell) => cell.Text)));
        var foreign = drawn.Where(text => !PdfLetters.CanSpell(text))
            .Union(printed.Where(text => !LatexText.CanSpell(text)));
        if (foreign.Take(5).Select(Wording.Quote).ToList() is [_, ..] some)
        {
            yield return "LaTeX and PDF files have only plain Latin and Greek letters, so they cannot show all of "
                + $"{Display.Joined(some)}. Use the other formats, or set other labels under 'report'.";
        }
    }

    /// <summary>A method of the user's own may have tables of any shape, and then has no default answer.</summary>
    private static List<T> IfPossible<T>(IEnumerable<T> exhibits)
    {
        try
        {
            return [.. exhibits];
        }
        catch (SettingException)
        {
            return [];
        }
    }

    /// <summary>A name that is taken gives way to the stored one, or gets a number.</summary>
    private static List<NamedChart> Distinct(IEnumerable<NamedChart> charts, HashSet<string> taken) =>
    [
        .. charts.Select((chart, index) => chart.Name == chart.StoredName || taken.Add(chart.Name)
            ? chart
            : chart with { Name = chart.StoredName ?? $"{chart.Name}_{index + 1}" }),
    ];
}

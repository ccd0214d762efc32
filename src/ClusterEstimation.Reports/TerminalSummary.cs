using System.Text;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Tables;

namespace ClusterEstimation.Reports;

/// <summary>A result in about a screen: the answer, and then the warnings.</summary>
internal sealed partial class TerminalSummary(Report report)
{
    private const int Width = 100, WidestTable = 130;
    private const int MostOtherTables = 2, MostOtherRows = 12, MostWarningLines = 14;

    // Each row of a campaign of fits is an answer of its own, where a study's rows are read for their pattern.
    private const int MostStudyLines = 42, MostFitLines = 80;

    /// <summary>Tables that back the answer up, and are left to the report.</summary>
    private static readonly string[] Background =
    [
        "moments", "minima", "comparators", "sensitivity", "leave_one_out", "profiles", "covariance",
        "moment_covariance", "points",
        "data_moments", "failures", "autoregression", "preliminary", "limit_laws", "unsolved", "sup_f",
    ];

    private readonly StringBuilder _text = new();

    public static string Render(Report report) => new TerminalSummary(report).Write();

    /// <summary>A table in aligned columns, under their own names.</summary>
    public static string Columns(Table table) => TextTable.Render(ResultSheets.Plain(table));

    /// <summary>
    /// A paragraph broken at spaces, with something before its first line and something before the others.
    /// </summary>
    public static string Wrapped(string paragraph, string first = "", string rest = "")
    {
        var (text, line) = (new StringBuilder(), first);
        foreach (var (index, word) in Display.Printable(paragraph).Split(' ').Index())
        {
            var isFull = index > 0 && line.Length + 1 + word.Length > Width;
            text.Append(isFull ? line + "\n" : "");
            line = isFull ? rest + word : index == 0 ? line + word : $"{line} {word}";
        }

        return text.Append(line).Append('\n').ToString();
    }

    private string Write()
    {
        // A comparison fills several screens, so it comes first, and the verdict stays in sight.
        foreach (var sheet in report.Document.Result.Tables.Where(ComparisonTable.Fits).SelectMany(ComparisonSheets.Of))
            _text.Append(TextTable.Render(sheet)).Append('\n');
        var findings = report.Tables.Count > 0 ? report.Findings : report.Findings.Concat(report.DesignFindings());
        _text.AppendJoin("", findings.Select(finding => Wrapped(finding)));
        foreach (var table in report.Tables)
            AppendAnswer(table);
        if (!report.Subject.Designs.IsCampaign)
            AppendOtherTables();
        AppendWarnings();
        return _text.ToString();
    }

    private void AppendAnswer(NamedSheet table)
    {
        // The note gives the largest Monte Carlo standard error, which does for a first look.
        var isStudy = report.Subject.Summary is not null;
        var sheet = isStudy && table.Layout.Errors is null
            ? PaperTable.Of(report.Subject, table.Layout with { Errors = ErrorPlace.None })
            : table.Sheet;
        _text.Append(_text.Length > 0 ? "\n" : "")
            .Append(report.Subject.Designs.IsCampaign || table.Layout.Caption is not null ? Wrapped(sheet.Caption ?? "") + "\n" : "");
        AppendSheet(sheet.Shortened(isStudy ? MostStudyLines : MostFitLines, $"{table.Name}.md"));
    }

    private void AppendSheet(Sheet sheet)
    {
        _text.AppendJoin('\n', sheet.SideBySide(WidestTable).Select(part => TextTable.Render(part, Width)));
        if (sheet.Note is { } note)
            _text.Append(Wrapped(note, "  ", "  "));
    }

    private void AppendOtherTables()
    {
        var (subject, main) = (report.Subject, report.Tables.Count > 0 ? MainAnswer.SourceOf(report.Subject) : null);
        bool IsBackground(Table table) =>
            Background.Contains(table.Name) || (table.Name == "critical_values" && main is not null);
        var others = report.Details.Where(detail => detail.Table != main && !ComparisonTable.Fits(detail.Table) && !IsBackground(detail.Table)).ToList();
        foreach (var (_, sheets) in others.Where(detail => detail.Table.RowCount <= MostOtherRows && detail.Table.IndexOf("holds") < 0).Take(MostOtherTables))
        {
            _text.Append('\n');
            sheets.ToList().ForEach(AppendSheet);
        }

        foreach (var (table, _) in others.Where(detail => detail.Table.IndexOf("holds") >= 0))
        {
            var failed = table.Where(new Dictionary<string, string> { ["holds"] = "false" });
            var passed = table.Column("holds").Count(holds => holds.Flag == true);
            _text.Append(
                passed == table.RowCount
                    ? $"\nAll {passed} {table.Name} checks passed.\n"
                    : $"\n{passed} of the {table.RowCount} {table.Name} checks passed.\n");
            ResultSheets.For(failed, subject).ToList().ForEach(AppendSheet);
        }
    }

    private void AppendWarnings()
    {
        if (report.Caveats.Count == 0)
            return;
        string Listed(Func<Caveat, Caveat> shown) => string.Concat(report.Caveats.Select(caveat =>
            Wrapped(caveat.Message.StartsWith($"{caveat.Code} (", StringComparison.Ordinal) ? caveat.Text : $"{shown(caveat).Text} [{caveat.Code}]", "  - ", "    ")));

        var whole = Listed(caveat => caveat);
        var isLong = whole.Count('\n') > MostWarningLines;
        _text.Append(
            isLong ? "\nWarnings, in brief. The report has them in full, and 'clest explain CODE' says "
                + "what to do.\n" : "\nWarnings\n")
            .Append(isLong ? Listed(caveat => caveat with { Message = SentenceEnd().Split(caveat.Message, 2)[0] }) : whole);
    }

    [GeneratedRegex(@"(?<=\.)(?<!\b(?:eq|al|e\.g|i\.e|[A-Z]\.[A-Z])\.) ")]
    private static partial Regex SentenceEnd();
}

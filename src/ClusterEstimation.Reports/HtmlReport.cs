using System.Text;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Figures;
using ClusterEstimation.Reports.Tables;
using static ClusterEstimation.Reports.Tables.HtmlTable;

namespace ClusterEstimation.Reports;

/// <summary>A result as one page that needs no network and runs no script. It opens with the answer.</summary>
internal sealed class HtmlReport(Report report)
{
    private const int MostLines = 400, LongestSetting = 2000;

    /// <summary>Past this many letters, the page only names a figure's file.</summary>
    private const int MostLetters = 3_000_000;

    private readonly StringBuilder _html = new();

    public static string Render(Report report) => new HtmlReport(report).Page();

    /// <summary>A comparison's warnings begin with their code, by which its rows refer to them.</summary>
    private static string Item(Caveat caveat) => caveat.Text.StartsWith($"{caveat.Code} (", StringComparison.Ordinal)
        ? $"<li><code>{Text(caveat.Code)}</code>{Text(caveat.Text[caveat.Code.Length..])}</li>\n"
        : $"<li>{Text(caveat.Text)} <code>{Text(caveat.Code)}</code></li>\n";

    private string Page()
    {
        using var style = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        var title = Text(report.Layout.Title ?? report.Document.Method);
        _html.Append($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{title}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{title}</h1>

            """);
        AppendAnswer();
        AppendWarnings();
        AppendFigures();
        AppendNumbers();
        AppendSettings();
        return _html.Append("</body>\n</html>\n").ToString();
    }

    private void AppendParagraphs(IEnumerable<string> paragraphs) =>
        _html.AppendJoin("", paragraphs.Select(text => $"<p>{Text(text)}</p>\n"));

    private void AppendAnswer()
    {
        if (report.Caveats.Count is > 0 and var count)
            _html.Append(
                "<p class=\"alert\">Read <a href=\"#warnings\">the "
                + $"{(count == 1 ? "warning" : $"{count} warnings")}</a> before you cite this.</p>\n");
        AppendParagraphs(report.Findings);
        foreach (var (name, sheet, _) in report.Tables)
        {
            _html.Append($"<h3>{Text(sheet.Caption ?? "")}</h3>\n")
                .Append(HtmlTable.Render(sheet.Shortened(MostLines, ExcelWorkbook.FileName)))
                .Append($"<p class=\"files\">{name}.tex, {name}.md, {ExcelWorkbook.FileName}</p>\n");
        }

        report.Answers.ToList().ForEach(AppendFigure);
    }

    private void AppendWarnings()
    {
        if (report.Caveats.Count == 0)
            return;
        _html.Append("<h2 id=\"warnings\">Warnings</h2>\n<ul class=\"warnings\">\n")
            .AppendJoin("", report.Caveats.Select(Item))
            .Append("</ul>\n<p class=\"note\"><code>clest explain CODE</code> says more about each.")
            .Append(report.Caveats.Any(caveat => caveat.Scope is not null) ? $" {CampaignTables.Warnings}.csv has "
                + "those of every design." : "")
            .Append("</p>\n");
    }

    private void AppendFigures()
    {
        var byDesign = report.Figures.Where(figure => !figure.IsMinor).ToLookup(figure => figure.Design);
        _html.Append(byDesign.Contains(null) ? "<h2 id=\"figures\">Figures</h2>\n" : "");
        byDesign[null].ToList().ForEach(AppendFigure);
        if (!report.Subject.Designs.IsCampaign)
            return;

        _html.Append("<h2 id=\"designs\">The designs</h2>\n");
        AppendParagraphs(report.Document.Result.Findings.Take(1).Concat(report.DesignFindings()));
        foreach (var design in byDesign.Where(design => design.Key is not null))
        {
            _html.Append($"<details><summary>{Text(design.Key!)}</summary>\n");
            design.ToList().ForEach(AppendFigure);
            _html.Append("</details>\n");
        }
    }

    private void AppendFigure(NamedChart figure)
    {
        var (caption, files) = (Text(figure.Chart.Caption), $"<span class=\"files\">{figure.Name}.pdf, "
            + $"{figure.Name}.svg</span>");
        _html.Append(_html.Length + figure.Svg.Length > MostLetters
            ? $"<p class=\"note\">{caption} {files}</p>\n"
            : $"<figure>\n<div class=\"scroll\">{figure.Svg}</div><figcaption>{caption} {files}</figcaption>\n</figure>\n");
    }

    private void AppendNumbers()
    {
        var values = new Table("values", "name", "value");
        foreach (var (name, value) in report.Document.Result.Values)
            values.Add(name, value);
        _html.Append("<h2 id=\"numbers\">All the numbers</h2>\n")
            .Append(values.RowCount == 0 ? "" : $"<h3>values</h3>\n{HtmlTable.Render(ResultSheets.Plain(values))}");
        foreach (var (table, sheets) in report.Details)
        {
            var body = sheets.Count == 0
                ? $"<p class=\"note\">{table.RowCount:N0} rows, in the file {table.Name}.csv.</p>\n"
                : string.Concat(sheets.Select(sheet => HtmlTable.Render(sheet, ResultSheets.IsProse(table))));
            var isFolded = report.Subject.Designs.IsCampaign && sheets.Count > 0;
            _html.Append(
                isFolded ? $"<details><summary>{table.Name}</summary>\n{body}</details>\n" : $"<h3>{table.Name}</h3>\n{body}");
        }
    }

    private void AppendSettings()
    {
        var settings = report.Document.Job.Select(
            setting => $"{setting.Key}: {setting.Value?.ToJsonString(ResultWriter.ReadableJson) ?? "null"}")
            .Select(line => Text(line.Length > LongestSetting ? $"{line[..LongestSetting]}… (the rest is in "
                + "result.json)" : line));
        _html.Append("<h2 id=\"settings\">Settings</h2>\n<pre>").AppendJoin('\n', settings).Append("</pre>\n");
    }
}

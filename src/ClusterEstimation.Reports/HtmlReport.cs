using System.Net;
using System.Text;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports;

/// <summary>A result as one page that needs no network and runs no script.</summary>
internal static class HtmlReport
{
    private const int MostFiguresWithoutLinks = 3;

    /// <param name="document">The result.</param>
    /// <param name="figures">The SVG of each of its figures.</param>
    public static string Render(ResultDocument document, IReadOnlyDictionary<Figure, string> figures)
    {
        var result = document.Result;
        using var style = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        var html = new StringBuilder($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{Text(document.Method)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Text(document.Method)}</h1>

            """);
        if (result.Figures.Count > MostFiguresWithoutLinks)
            html.Append("<nav><a href=\"#figures\">Figures</a> <a href=\"#numbers\">Numbers</a> <a href=\"#settings\">Settings</a></nav>\n");
        html.AppendJoin("", result.Findings.Select(finding => $"<p>{Text(finding)}</p>\n"));
        if (result.Warnings.Count > 0)
        {
            html.Append("<h2>Warnings</h2>\n<ul class=\"warnings\">\n")
                .AppendJoin("", result.Warnings.Select(Item))
                .Append("</ul>\n");
        }

        html.Append(result.Figures.Count > 0 ? "<h2 id=\"figures\">Figures</h2>\n" : "")
            .AppendJoin("", result.Figures.Select(figure =>
                $"<figure>\n<div class=\"scroll\">{figures[figure]}</div><figcaption>{Text(figure.Caption)}</figcaption>\n</figure>\n"));

        var values = new Table("values", "name", "value");
        foreach (var (name, value) in result.Values)
            values.Add(name, value);
        html.Append("<h2 id=\"numbers\">Numbers</h2>\n").AppendJoin("", result.Tables.Prepend(values).Select(table => TableSection(table, result)));

        var settings = document.Job.Select(setting => Text($"{setting.Key}: {setting.Value?.ToJsonString(ResultWriter.ReadableJson) ?? "null"}"));
        return html.Append("<h2 id=\"settings\">Settings</h2>\n<pre>").AppendJoin('\n', settings).Append("</pre>\n</body>\n</html>\n").ToString();
    }

    /// <summary>A comparison's warnings begin with their code, by which its rows refer to them.</summary>
    private static string Item(ResultWarning warning) => warning.Message.StartsWith($"{warning.Code} (", StringComparison.Ordinal)
        ? $"<li><code>{Text(warning.Code)}</code>{Text(warning.Message[warning.Code.Length..])}</li>\n"
        : $"<li>{Text(warning.Message)} <code>{Text(warning.Code)}</code></li>\n";

    private static string TableSection(Table table, Result result)
    {
        var sheets = Sheet.For(table, result);
        var body = sheets.Count == 0
            ? $"<p class=\"note\">{table.RowCount:N0} rows, in the file {table.Name}.csv.</p>\n"
            : string.Concat(sheets.Select(sheet => Render(sheet, Sheet.IsProse(table))));
        return table.RowCount == 0 ? "" : $"<h3>{table.Name}</h3>\n{body}";
    }

    private static string Render(Sheet sheet, bool wraps)
    {
        string Cells(string tag, IEnumerable<string> cells) =>
            string.Concat(cells.Select((cell, column) => $"<{tag}{(sheet.IsText[column] ? " class=\"text\"" : "")}>{Text(cell)}</{tag}>"));
        var rows = sheet.Rows.Select(row => $"<tr{(row.HoldsErrors ? " class=\"errors\"" : "")}>{Cells("td", row.Cells)}</tr>\n");
        var note = sheet.Note is null ? "" : $"<p class=\"note\">{Text(sheet.Note)}</p>\n";
        var start = $"<div class=\"scroll\"><table{(wraps ? " class=\"prose\"" : "")}>";
        return $"{start}\n<tr>{Cells("th", sheet.Header)}</tr>\n{string.Concat(rows)}</table></div>\n{note}";
    }

    private static string Text(string text) => WebUtility.HtmlEncode(Display.Printable(text));
}

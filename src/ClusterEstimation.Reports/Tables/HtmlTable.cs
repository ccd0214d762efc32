using System.Net;
using System.Text;

namespace ClusterEstimation.Reports.Tables;

internal static class HtmlTable
{
    public static string Text(string text) => WebUtility.HtmlEncode(Display.Printable(text));

    /// <param name="sheet">The table.</param>
    /// <param name="wraps">Whether its last column holds sentences.</param>
    public static string Render(Sheet sheet, bool wraps = false)
    {
        bool[] isMarked = [.. sheet.Header.Select((_, column) => sheet.Rows.Any(row => row.Cells[column].Mark is not null))];
        string Cells(string tag, IEnumerable<SheetCell> cells) => string.Concat(cells.Select((cell, column) =>
            $"<{tag}{(sheet.IsText[column] ? " class=\"text\"" : "")}>{Text(cell.Text)}{(isMarked[column] ? $"<i>{cell.Mark}</i>" : "")}</{tag}>"));
        static string Group(Heading heading) =>
            $"<th colspan=\"{heading.Span}\" class=\"{(heading.Text == "" ? "gap" : "group")}\">{Text(heading.Text)}</th>";

        var html = new StringBuilder($"<div class=\"scroll\"><table{(wraps ? " class=\"prose\"" : "")}>\n")
            .AppendJoin("", sheet.Spans.Select(headings => $"<tr>{string.Concat(headings.Select(Group))}</tr>\n"))
            .Append($"<tr>{Cells("th", sheet.Header.Select(text => new SheetCell(text)))}</tr>\n");
        foreach (var (panel, row) in sheet.Printed())
        {
            html.Append(panel is null ? "" : $"<tr><td colspan=\"{sheet.Header.Count}\" class=\"text "
                + $"panel\">{Text(panel)}</td></tr>\n")
                .Append($"<tr{(row.HoldsErrors ? " class=\"errors\"" : "")}>{Cells("td", row.Cells)}</tr>\n");
        }

        return html.Append("</table></div>\n")
            .Append(sheet.Note is { } note ? $"<p class=\"note\">{Text(note)}</p>\n" : "").ToString();
    }
}

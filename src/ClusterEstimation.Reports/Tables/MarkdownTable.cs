using System.Text;

namespace ClusterEstimation.Reports.Tables;

/// <summary>A sheet as a pipe table, which GitHub and pandoc read.</summary>
internal static class MarkdownTable
{
    public static string Render(Sheet sheet)
    {
        // A pipe table has one row of headings.
        var header = sheet.Header.Select((text, column) =>
            string.Join(": ", sheet.Groups.Select(group => group[column]).Append(text).Where(part => part != "")));
        var markdown = new StringBuilder($"**{Text(sheet.Caption ?? "")}**\n\n").Append(Line(header.Select(Text)))
            .Append(Line(sheet.IsText.Select(isText => isText ? ":--" : "--:")));
        foreach (var (panel, row) in sheet.Printed())
        {
            if (panel is not null)
                markdown.Append(Line(sheet.Header.Select((_, column) => column == 0 ? $"*{Text(panel)}*" : "")));
            markdown.Append(Line(row.Cells.Select(cell => Text(cell.ToString()))));
        }

        return markdown.Append(sheet.Note is { } note ? $"\n*Notes:* {Text(note)}\n" : "").ToString();
    }

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";

    private static string Text(string text) =>
        string.Concat(text.Select(letter => @"\`*_[]<>|&~$^@#".Contains(letter) ? $"\\{letter}" : $"{letter}"));
}

using System.Text;

namespace ClusterEstimation.Reports.Tables;

/// <summary>A sheet in aligned columns for a terminal: text to the left, all else to the right.</summary>
internal static class TextTable
{
    /// <summary>Text split at the space nearest its middle. With no space, the first half is empty.</summary>
    public static (string Top, string Bottom) Halves(string text)
    {
        var spaces = text.Index().Where(letter => letter.Item == ' ').Select(letter => letter.Index).DefaultIfEmpty(-1);
        return spaces.MinBy(place => Math.Abs((2 * place) - text.Length + 1)) is > 0 and var space
            ? (text[..space], text[(space + 1)..])
            : ("", text);
    }

    /// <param name="sheet">The table.</param>
    /// <param name="width">Beyond this many letters, headings take two lines.</param>
    public static string Render(Sheet sheet, int width = int.MaxValue)
    {
        var printed = sheet.Printed().ToList();
        int[] marks = [.. sheet.Header.Select((_, column) => sheet.Rows.Max(row => row.Cells[column].Mark?.Length) ?? 0)];
        var body = printed.ConvertAll(
            line => line.Row.Cells.Select((cell, column) => cell.Text + (cell.Mark ?? "").PadRight(marks[column]))
                .ToArray());
        int[] WidthsWith(List<string[]> header) =>
            [.. sheet.Header.Select((_, column) => header.Concat(body).Max(line => line[column].Length))];

        List<string[]> header = [[.. sheet.Header]];
        if (WidthsWith(header).Sum(letters => letters + 2) > width && sheet.Header.Select(Halves).ToList() is var halves && halves.Exists(half => half.Top != ""))
            header = [[.. halves.Select(half => half.Top)], [.. halves.Select(half => half.Bottom)]];
        var widths = WidthsWith(header);
        var spans = sheet.Spans.ToList();
        spans.ForEach(headings => MakeRoom(headings, widths));

        string Padded(string cell, int column) =>
            sheet.IsText[column] ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
        var text = new StringBuilder().AppendJoin("", spans.Select(headings => Line(Ruled(headings, widths))))
            .AppendJoin("", header.Select(line => Line(line.Select(Padded))));
        foreach (var ((panel, _), cells) in printed.Zip(body))
            text.Append(panel is null ? "" : Line([panel])).Append(Line(cells.Select(Padded)));
        return text.ToString();
    }

    private static string Line(IEnumerable<string> cells) => $"  {string.Join("  ", cells).TrimEnd()}\n";

    private static int WidthOf(int[] widths, int start, int span) => widths[start..(start + span)].Sum() + (2 * (span - 1));

    private static void MakeRoom(List<Heading> headings, int[] widths)
    {
        var start = 0;
        foreach (var (text, span) in headings)
        {
            widths[start] += Math.Max(0, text.Length - WidthOf(widths, start, span));
            start += span;
        }
    }

    private static IEnumerable<string> Ruled(List<Heading> headings, int[] widths)
    {
        var start = 0;
        foreach (var (text, span) in headings)
        {
            var width = WidthOf(widths, start, span);
            var spaced = text != "" && text.Length + 2 <= width ? $" {text} " : text;
            var rule = text == "" ? ' ' : '-';
            yield return spaced.PadLeft((width + spaced.Length) / 2, rule).PadRight(width, rule);
            start += span;
        }
    }
}

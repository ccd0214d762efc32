using System.Text;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports;

/// <summary>A result in a screenful: the findings, the small tables and the warnings.</summary>
internal static class TerminalSummary
{
    private const int MostRows = 12;
    private const int Width = 100;

    public static string Render(Result result)
    {
        var text = new StringBuilder();
        foreach (var finding in result.Findings)
            AppendWrapped(text, finding, first: "", rest: "");
        foreach (var table in result.Tables.Where(table => table.RowCount is > 0 and <= MostRows))
            text.Append('\n').Append(Columns(table));
        if (result.Warnings.Count > 0)
            text.Append("\nWarnings\n");
        foreach (var warning in result.Warnings)
            AppendWrapped(text, warning.Message, first: "  - ", rest: "    ");
        return text.ToString();
    }

    /// <summary>A table in aligned columns: text to the left, all else to the right.</summary>
    public static string Columns(Table table)
    {
        var columns = table.Columns.Select(name =>
        {
            string[] cells = [Display.Printable(name), .. table.Column(name).Select(Display.Short)];
            var (width, isText) = (cells.Max(cell => cell.Length), table.Column(name).Any(datum => datum.Text is not null));
            return Array.ConvertAll(cells, cell => isText ? cell.PadRight(width) : cell.PadLeft(width));
        }).ToList();
        return string.Concat(Enumerable.Range(0, table.RowCount + 1).Select(row => $"  {string.Join("  ", columns.Select(c => c[row])).TrimEnd()}\n"));
    }

    private static void AppendWrapped(StringBuilder text, string paragraph, string first, string rest)
    {
        var line = first;
        foreach (var (index, word) in Display.Printable(paragraph).Split(' ').Index())
        {
            if (index > 0 && line.Length + 1 + word.Length > Width)
            {
                text.Append(line).Append('\n');
                line = rest + word;
            }
            else
            {
                line += index == 0 ? word : $" {word}";
            }
        }

        text.Append(line).Append('\n');
    }
}

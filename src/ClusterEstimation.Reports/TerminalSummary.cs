using System.Text;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports;

/// <summary>A result in a screenful: the findings, the small tables and the warnings.</summary>
internal static class TerminalSummary
{
    private const int MostTables = 4;
    private const int MostRows = 12;
    private const int MostDesigns = 40;
    private const int MostSummaryLines = 36;
    private const int Width = 100;

    public static string Render(Result result)
    {
        var text = new StringBuilder();

        // A comparison fills several screens, so it comes first, and the verdict stays in sight.
        foreach (var sheet in result.Tables.Where(ComparisonTable.Fits).SelectMany(ComparisonSheets.Of))
            text.Append(Columns(sheet)).Append('\n');
        foreach (var finding in result.Findings)
            AppendWrapped(text, finding, first: "", rest: "");
        foreach (var table in result.Tables.Where(table => !ComparisonTable.Fits(table)).Take(MostTables))
            AppendTable(text, table, result);
        if (result.Warnings.Count > 0)
            text.Append("\nWarnings\n");
        foreach (var warning in result.Warnings)
            AppendWrapped(text, warning.Message, first: "  - ", rest: "    ");
        return text.ToString();
    }

    /// <summary>A table in aligned columns: text to the left, all else to the right.</summary>
    public static string Columns(Table table) => Columns(Sheet.Of(table));

    private static string Columns(Sheet sheet)
    {
        List<IReadOnlyList<string>> lines = [sheet.Header, .. sheet.Rows.Select(row => row.Cells)];
        int[] widths = [.. sheet.Header.Select((_, column) => lines.Max(line => line[column].Length))];
        string Padded(string cell, int column) => sheet.IsText[column] ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
        return string.Concat(lines.Select(line => $"  {string.Join("  ", line.Select(Padded)).TrimEnd()}\n"));
    }

    private static void AppendTable(StringBuilder text, Table table, Result result)
    {
        var isSummary = SummaryTable.Fits(table);

        // Without a summary, these tables are where a campaign's answers are.
        var mostRows = table.Name is CampaignTables.Designs or "estimates" && !result.Tables.Any(SummaryTable.Fits) ? MostDesigns : MostRows;
        var sheets = Sheet.IsProse(table) || (!isSummary && table.RowCount > mostRows) ? [] : Sheet.For(table, result);
        if (isSummary && (sheets.Count == 0 || sheets[0].Rows.Count > MostSummaryLines))
        {
            text.Append($"\nThe summary is too long to show here: see {table.Name}.csv and the report.\n");
            return;
        }

        foreach (var sheet in sheets)
        {
            text.Append('\n').Append(Columns(sheet));
            if (sheet.Note is { } note)
                AppendWrapped(text, note, first: "  ", rest: "  ");
        }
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

using System.Buffers;
using System.Globalization;
using ClusterEstimation.Jobs.Results;
using CsvHelper;
using CsvHelper.Configuration;

namespace ClusterEstimation.Reports;

/// <summary>A table as CSV, with numbers in full and missing values blank.</summary>
internal static class CsvTable
{
    // Some spreadsheets split at semicolons and tabs too, which could start a new cell with a formula.
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t\"\r\n");

    public static void Write(Table table, Stream file)
    {
        using var writer = new StreamWriter(file, leaveOpen: true);
        using var csv = new CsvWriter(writer, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n", ShouldQuote = NeedsQuotes });
        foreach (var name in table.Columns)
            csv.WriteField(Inert(name));
        csv.NextRecord();
        for (var row = 0; row < table.RowCount; row++)
        {
            for (var column = 0; column < table.Columns.Count; column++)
                csv.WriteField(table[row, column].Text is { } text ? Inert(text) : table[row, column].ToString());
            csv.NextRecord();
        }
    }

    private static bool NeedsQuotes(ShouldQuoteArgs args) => args.Field.AsSpan().ContainsAny(Separators);

    /// <summary>Keeps a spreadsheet from running text as a formula. The library's own option would also mark negative numbers.</summary>
    private static string Inert(string text) =>
        text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !long.TryParse(text, out _) ? $"'{text}" : text;
}

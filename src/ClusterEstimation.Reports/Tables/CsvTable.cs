using System.Buffers;
using System.Globalization;
using ClusterEstimation.Jobs.Results;
using CsvHelper;
using CsvHelper.Configuration;

namespace ClusterEstimation.Reports.Tables;

/// <summary>A table as CSV, with numbers in full and missing values blank.</summary>
internal static class CsvTable
{
    // Some spreadsheets split at semicolons and tabs too, which could start a new cell with a formula.
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t\"\r\n");

    public static void Write(Table table, Stream file) => Write(table.Columns, table.Rows(), file);

    public static void Write(IEnumerable<string> columns, IEnumerable<Datum[]> rows, Stream file)
    {
        using var writer = new StreamWriter(file, leaveOpen: true);
        using var csv = new CsvWriter(writer, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n", ShouldQuote = NeedsQuotes });
        foreach (var name in columns)
            csv.WriteField(Inert(name));
        csv.NextRecord();
        var cells = new RepeatedTexts(datum => datum.Text is { } text ? Inert(text) : datum.ToString());
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Length; column++)
                csv.WriteField(cells.Of(column, row[column]));
            csv.NextRecord();
        }
    }

    private static bool NeedsQuotes(ShouldQuoteArgs args) => args.Field.AsSpan().ContainsAny(Separators);

    /// <summary>Keeps a spreadsheet from running text as a formula. The library's own option would also mark negative numbers.</summary>
    private static string Inert(string text) =>
        text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !long.TryParse(text, out _) && text != "-Inf" ? $"'{text}" : text;
}

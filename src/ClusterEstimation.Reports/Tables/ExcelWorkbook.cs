using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace ClusterEstimation.Reports.Tables;

/// <summary>Tables as a workbook. Numbers are stored in full and shown as printed, and text is never a formula.</summary>
internal sealed class ExcelWorkbook(Spreadsheet book)
{
    public const string FileName = "tables.xlsx";

    private const int LongestName = 31, LongestText = 32_000, MostLines = 200_000;

    private readonly Dictionary<string, StyleId> _formats = [];
    private readonly StyleId _bold = book.AddStyle(new Style { Font = { Bold = true } });
    private readonly StyleId _right = book.AddStyle(new Style { Alignment = { Horizontal = HorizontalAlignment.Right } });

    private readonly StyleId _boldRight =
        book.AddStyle(new Style { Font = { Bold = true }, Alignment = { Horizontal = HorizontalAlignment.Right } });

    /// <param name="tables">At least one, each for a worksheet.</param>
    /// <param name="file">Where to write.</param>
    public static async Task WriteAsync(IReadOnlyList<(string Name, IReadOnlyList<Sheet> Sheets)> tables, Stream file)
    {
        await using var book = await Spreadsheet.CreateNewAsync(
            file, new SpreadCheetahOptions { DocumentProperties = null });
        var writer = new ExcelWorkbook(book);
        foreach (var (index, (name, sheets)) in tables.Index())
        {
            // Excel keeps the name History for itself.
            var isFit = name.Length <= LongestName && name != "history";
            await book.StartWorksheetAsync(
                isFit ? name : $"{name[..Math.Min(name.Length, LongestName - 5)]} {index + 1}", OptionsFor(sheets));
            foreach (var row in sheets.SelectMany(writer.RowsOf))
                await book.AddRowAsync(row);
        }

        await book.FinishAsync();
    }

    private static WorksheetOptions OptionsFor(IReadOnlyList<Sheet> sheets)
    {
        var options = new WorksheetOptions();
        var lines = sheets.SelectMany(
            sheet => sheet.Rows.Select(row => row.Cells.Select(cell => cell.ToString())).Append(sheet.Header));
        foreach (var column in lines.SelectMany(line => line.Index()).GroupBy(cell => cell.Index, cell => cell.Item.Length))
            options.Column(column.Key + 1).Width = Math.Min(60, column.Max() + 2);
        return options;
    }

    /// <summary>The format that shows a number as its cell's text does, with any parentheses and stars.</summary>
    private static string FormatOf(SheetCell cell)
    {
        var digits = cell.Text.Trim('(', ')');
        var decimals = digits.SkipWhile(letter => letter != '.').Skip(1).TakeWhile(char.IsAsciiDigit).Count();
        var format = (decimals == 0 ? "0" : $"0.{new string('0', decimals)}")
            + (digits.AsSpan().ContainsAny('e', 'E') ? "E+00" : "");
        return (cell.Text[0] == '(' ? $"\\({format}\\)" : format) + (cell.Mark is { } mark ? $"\"{mark}\"" : "");
    }

    private static StyledCell Text(string text, StyleId? style) =>
        new(text == "" ? null : text[..Math.Min(text.Length, LongestText)], style);

    private IEnumerable<StyledCell[]> RowsOf(Sheet whole)
    {
        var sheet = whole.Shortened(MostLines, "the CSV files");
        if (sheet.Caption is { } caption)
            yield return [Text(caption, _bold)];
        foreach (var headings in sheet.Spans)
            yield return [.. headings.SelectMany(heading => Enumerable.Range(0, heading.Span).Select(i => Text(i == 0 ? heading.Text : "", _boldRight)))];
        yield return [.. sheet.Header.Select((text, column) => Text(text, sheet.IsText[column] ? _bold : _boldRight))];
        foreach (var (panel, row) in sheet.Printed())
        {
            if (panel is not null)
                yield return [Text(panel, _bold)];
            yield return [.. row.Cells.Select((cell, column) => CellOf(cell, sheet.IsText[column]))];
        }

        yield return [Text(sheet.Note ?? "", style: null)];
    }

    private StyledCell CellOf(SheetCell cell, bool isText)
    {
        // A number that has a label, or is only "<0.001", stays its text.
        if (cell.Number is not { } number || !double.TryParse(cell.Text.Trim('(', ')'), out _))
            return Text(cell.ToString(), isText ? null : _right);
        var format = FormatOf(cell);
        if (!_formats.TryGetValue(format, out var style))
            style = _formats[format] = book.AddStyle(new Style { Format = NumberFormat.Custom(format) });
        return new StyledCell(number, style);
    }
}

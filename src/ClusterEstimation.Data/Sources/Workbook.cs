using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace ClusterEstimation.Data.Sources;

/// <summary>One sheet of an .xlsx or .xls file. Formulas give their saved values, errors are missing, and date cells become ISO dates.</summary>
internal static partial class Workbook
{
    // The library asks for Windows-1252 by number, even for an .xlsx file.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Its parts must be <see cref="WorkbookParts.RequireWithinLimits">within the limits</see>.</summary>
    /// <param name="name">The file.</param>
    /// <param name="open">Gives its bytes from the start.</param>
    /// <param name="sheet">A sheet's name or number; null for the only one.</param>
    public static SourceTable OfXlsx(string name, Func<Stream> open, string? sheet) => Table(name, open, sheet);

    public static SourceTable OfXls(string name, Func<Stream> open, string? sheet) =>
        open().Length > DataLimits.WorkbookPartBytes ? throw WorkbookParts.TooLarge(name) : Table(name, open, sheet);

    private static SourceTable Table(string name, Func<Stream> open, string? sheet)
    {
        IExcelDataReader Open() => Guarded(name, () => ExcelReaderFactory.CreateReader(open(), new ExcelReaderConfiguration { LeaveOpen = true }));
        var sheets = new List<Sheet>();
        using (var book = Open())
        {
            do
                sheets.Add(new Sheet(sheets.Count, book.Name ?? "", book.RowCount, book.FieldCount, book.VisibleState is null or "" or "visible"));
            while (Guarded(name, book.NextResult));
        }

        var chosen = Choose(name, sheets, sheet);
        var place = $"{name}, sheet {Wording.Quote(chosen.Name)}";
        return (long)chosen.Rows * Math.Max(chosen.Columns, 4) > DataLimits.SheetCells || chosen.Columns > 1 << 14 || chosen.Rows < 0
            ? throw new InputException($"{place}: it spans more than {DataLimits.SheetCells:N0} cells, which is the limit. Delete its unused rows and columns.")
            : new SourceTable(place, Separator: null, chosen.Rows, SourceTable.KeptIfSmall(Rows(name, Open, chosen.Index)));
    }

    private static Sheet Choose(string name, List<Sheet> sheets, string? wanted)
    {
        var shown = sheets.FindAll(sheet => sheet is { IsVisible: true, Rows: > 0, Columns: > 0 });
        if (wanted is null)
        {
            return (shown.Count == 1 ? shown : shown.FindAll(sheet => !AboutTheData().IsMatch(sheet.Name))) is [var only]
                ? only
                : throw new SettingException("sheet", $"say which sheet of {name} to read. {Wording.List([.. shown.Select(sheet => sheet.Name)], "sheets")}");
        }

        // A number counts the tabs that the user sees.
        return sheets.Find(sheet => sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? (int.TryParse(wanted, out var number) ? sheets.Where(sheet => sheet.IsVisible).ElementAtOrDefault(number - 1) : null)
            ?? throw new SettingException(
                "sheet", $"{name} has no sheet {Wording.Quote(wanted)}. {Wording.Suggest(wanted, shown.Select(sheet => sheet.Name), "sheets")}");
    }

    private static IEnumerable<Row> Rows(string name, Func<IExcelDataReader> open, int sheet)
    {
        using var book = open();
        for (var skipped = 0; skipped < sheet; skipped++)
            Guarded(name, book.NextResult);
        for (var line = 1; Guarded(name, () => book.Read() ? RowOf(book, line) : null) is { } row; line++)
            yield return row;
    }

    private static KeptRow RowOf(IExcelDataReader book, int line)
    {
        var count = book.FieldCount;
        while (count > 0 && book.GetValue(count - 1) is null)
            count--;
        var (cells, storage) = (new string[count], new Stored[count]);
        for (var column = 0; column < count; column++)
        {
            var value = book.GetValue(column);
            cells[column] = value is DateTime date ? $"{date.AddSeconds(0.5):yyyy-MM-dd}" : Convert.ToString(value, CultureInfo.InvariantCulture)!.Trim();
            if (value is double or int)
                storage[column] = book.GetNumberFormatString(column)?.EndsWith('%') == true ? Stored.AsFraction : Stored.AsNumber;
        }

        return new KeptRow(line, cells, storage);
    }

    // On a damaged file the library throws whatever its parsing happens to hit.
    private static T Guarded<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(error is InvalidPasswordException
                ? $"{name}: the workbook has a password. Save a copy without one."
                : $"{name}: the workbook is damaged, or is of a kind that cannot be read. Save it again as .xlsx or CSV.");
        }
    }

    [GeneratedRegex("^(read ?me|notes?|info|about|description|metadata.*|sources?)$", RegexOptions.IgnoreCase)]
    private static partial Regex AboutTheData();

    private sealed record Sheet(int Index, string Name, int Rows, int Columns, bool IsVisible);
}

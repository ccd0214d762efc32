using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data;

/// <summary>What a data file may ask of the machine that reads it.</summary>
internal static class DataLimits
{
    /// <summary>Of any file, unpacked.</summary>
    public const long Bytes = 2L << 30;

    public const int Lines = 16_000_000;
    public const int RowCharacters = 1 << 20;
    public const int FieldCharacters = 1 << 16;

    /// <summary>Of a workbook, with its parts unpacked.</summary>
    public const long WorkbookBytes = 256L << 20;

    /// <summary>Of the parts that are held in memory whole: an xlsx file's texts or styles, and all of an xls file.</summary>
    public const long WorkbookPartBytes = 32L << 20;

    /// <summary>In the rectangle from a sheet's first cell to its last.</summary>
    public const long SheetCells = 50_000_000;

    /// <summary>Of a Stata or Parquet file.</summary>
    public const int Columns = 32_767;

    /// <summary>Of a Stata file's value labels and long texts, which are held in memory.</summary>
    public const long StataTextBytes = 32L << 20;

    /// <summary>Of a Stata file's notes and other characteristics.</summary>
    public const int StataEntries = 1_000_000;

    /// <summary>A column of one value takes next to no bytes, so cells have a limit of their own.</summary>
    public const long ParquetCells = 250_000_000;

    public const long ParquetFooterBytes = 16L << 20;

    /// <summary>Of a zip file's list of contents.</summary>
    public const long ArchiveListBytes = 4L << 20;

    /// <summary>Of the rows that <c>where</c> and <c>by</c> keep, as text.</summary>
    public const long KeptBytes = 1L << 30;

    /// <summary>The filled rows in which the header is looked for.</summary>
    public const int HeadRows = 300;

    public static InputException TooLarge(string name) =>
        new($"{name}: a data file may hold at most {Bytes >> 30} GiB, unpacked.");

    /// <summary>For a file that declares its shape.</summary>
    public static void RequireShape(string name, long rows, long columns)
    {
        if (rows > Lines || columns > Columns)
            throw new InputException($"{name}: a table may have at most {Lines:N0} rows and {Columns:N0} columns.");
        if (rows == 0 || columns == 0)
            throw new InputException($"{name}: it is empty.");
    }
}

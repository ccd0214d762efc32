namespace ClusterEstimation.Jobs.Settings;

internal enum SeriesTransform
{
    None,
    Log,
    Diff,
    LogDiff,
}

internal enum Separator
{
    Comma,
    Semicolon,
    Tab,
    Bar,
    Spaces,
    None,
}

internal enum DecimalMark
{
    Point,
    Comma,
}

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

internal enum Bridge
{
    Linear,
    Previous,
}

/// <summary>A job file's <c>data</c> block. Its keys apply in the order given here; the last four settle what a file leaves in doubt.</summary>
internal sealed record SeriesSource
{
    public const string StandardInput = "-";

    [Setting("A text, Excel, Stata, Parquet or zip file, relative to the job file; or '-' for standard input.",
        Example = "data.csv")]
    public required string File { get; init; }

    [Setting("A workbook's sheet, by name or number, or a file in a zip, unless there is only one.", Example = "Sheet1")]
    public string? Sheet { get; init; }

    [Setting("Keep only the rows that have this text in these columns.", Example = "{geo: DE}")]
    [Added]
    public RowConditions? Where { get; init; }

    [Setting("Run the job on each group of rows that have the same text in these columns.", Example = "geo")]
    [Added]
    public IReadOnlyList<string>? By { get; init; }

    [Setting("The column to read, unless there is only one besides the time column. A list, or a pattern with * or ?, runs the job on each.",
        Example = "price")]
    public string? Column { get; init; }

    [Setting("The column of periods, or none for file order. By default it is looked for in every column.", Example = "date")]
    public string? Time { get; init; }

    [Setting("The first period to keep.", Example = "1987-01")]
    public string? From { get; init; }

    [Setting("The last period to keep.", Example = "2010-12")]
    public string? To { get; init; }

    [Setting("Values that mean missing, besides blank, '.', '..', NA, #N/A, NaN and the like.", Example = "[-999]")]
    public IReadOnlyList<string>? Missing { get; init; }

    [Setting("A column to divide by, such as a price index; or {file: cpi.csv, column: cpi}, matched by period.",
        Example = "cpi")]
    public Divisor? DivideBy { get; init; }

    [Setting("Fill in values that are missing inside the series, on a straight line or with the previous one.",
        Example = "linear")]
    [Added]
    public Bridge? Bridge { get; init; }

    [Setting("Take natural logarithms, first differences, or differences of logarithms.")]
    public SeriesTransform Transform { get; init; }

    [Setting("A number to multiply by at the end: 400 turns a quarterly log-diff into percent a year.", Above = 0, Example = "400")]
    public double? Scale { get; init; }

    [Setting("The line or row of the column names, if it is not found by itself.", AtLeast = 1, Example = "1")]
    public int? Header { get; init; }

    [Setting("What separates fields, if it is not found by itself.", Example = "semicolon")]
    public Separator? Separator { get; init; }

    [Setting("The decimal mark, if no number shows it.", Example = "comma")]
    public DecimalMark? Decimal { get; init; }

    [Setting("The order in a date such as 01/02/1987, if no date shows it.", Example = "day-first")]
    public DateOrder? DateOrder { get; init; }

    /// <summary>No key: see <see cref="MapNode.PanelValue"/>.</summary>
    public string? PanelValue { get; init; }

    /// <summary>No key: see <see cref="MapNode.TablePart"/>.</summary>
    public TablePart? TablePart { get; init; }

    /// <summary>No key: see <see cref="MapNode.Alongside"/>.</summary>
    public IReadOnlyList<SeriesSource> Alongside { get; init; } = [];

    /// <summary>Equal for sources that read alike.</summary>
    public string Key =>
        string.Join('\n', [RecordType.TextOf(this), PanelValue, TablePart?.Key, .. Alongside.Select(one => one.Key)]);
}

namespace ClusterEstimation.Jobs.Settings;

internal enum SeriesTransform
{
    None,
    Log,
    Diff,
    LogDiff,
}

/// <summary>A job file's <c>data</c> block. Its keys apply in the order given here.</summary>
internal sealed record SeriesSource
{
    [Setting("A CSV file with a header row. The path is relative to the job file.", Example = "data.csv")]
    public required string File { get; init; }

    [Setting("The column to read, unless there is only one besides the time column. A list, or a pattern with * or ?, runs the job on each.",
        Example = "price")]
    public string? Column { get; init; }

    [Setting("The column of periods, or none for file order. By default, a first column of dates or one named like date, year or t.", Example = "date")]
    public string? Time { get; init; }

    [Setting("The first period to keep.", Example = "1987-01")]
    public string? From { get; init; }

    [Setting("The last period to keep.", Example = "2010-12")]
    public string? To { get; init; }

    [Setting("Values that mean missing, besides blank, '.', '..', NA, #N/A and NaN.", Example = "[-999]")]
    public IReadOnlyList<string>? Missing { get; init; }

    [Setting("A column to divide by, such as a price index.", Example = "cpi")]
    public string? DivideBy { get; init; }

    [Setting("Take natural logarithms, first differences, or differences of logarithms.")]
    public SeriesTransform Transform { get; init; }

    /// <summary>No key: see <see cref="MapNode.PanelValue"/>.</summary>
    public string? PanelValue { get; init; }
}

using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>A header and the rows under it: those of a file, or the ones that were chosen from them.</summary>
/// <param name="source">Its rows start with the first of data.</param>
/// <param name="header">Their names.</param>
/// <param name="sample">The first rows of data, from which all is guessed. At least one.</param>
internal sealed class FoundTable(SourceTable source, Header header, List<Row> sample)
{
    public string Name => source.Name;

    public Separator? Separator => source.Separator;

    public string RowWord => source.RowWord;

    public int MostRows => source.MostRows;

    /// <summary>Whether the file itself says what its columns are called, and which hold numbers.</summary>
    public bool IsDeclared => source.Names is not null;

    public Header Header => header;

    public List<Row> Sample => sample;

    /// <summary>From the first row of data on. An empty line is a row only where it could be a missing value.</summary>
    public IEnumerable<Row> Rows => Separator is null || header.Fields <= 1
        ? source.Rows
        : source.Rows.Where(row => row.Count > 1 || !row.IsBlank);

    /// <summary>The row between the names and the data: units, or else a first value that is mistyped.</summary>
    public Row? Subheading { get; init; }

    /// <summary>What the rows were chosen by, such as "DE"; null if they are all there are.</summary>
    public string? Choice { get; init; }

    /// <summary>What was skipped or assumed in finding it.</summary>
    public IReadOnlyList<string> Notes => source.Notes;

    /// <summary>Signs that it is not what was meant.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];

    public TimeColumnFinder TimeColumns => field ??= new(this);

    /// <summary>Every column that the header or the data have.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(0, Math.Max(header.Count, sample[0].Count));

    /// <summary>The first of some rows that are not blank.</summary>
    public static List<Row> SampleOf(IEnumerable<Row> rows) => SourceTable.HeadOf(rows.Where(row => !row.IsBlank));

    public InputException Error(int line, string problem) => source.Error(line, problem);

    /// <summary>How messages call a column: by its name, or else its number.</summary>
    public string Quoted(int column) => Wording.Quote(header[column] is { Length: > 0 } name ? name : $"{column + 1}");

    /// <summary>The decimal mark that the first numbers in some columns agree on.</summary>
    public DecimalMark? MarkShownIn(IEnumerable<int> columns)
    {
        var marks = columns.Select(column =>
        {
            var survey = new DecimalSurvey();
            sample.ForEach(row => survey.Add(row, column));
            return survey.Shown;
        });
        return marks.OfType<DecimalMark>().Distinct().ToList() is [var only] ? only : null;
    }

    /// <summary>A table that is made from this one's rows.</summary>
    public FoundTable Remade(IEnumerable<Row> rows, TableChange change)
    {
        var name = change.Condition is null ? Name : $"{Name}, where {change.Condition}";
        var remade = new SourceTable(name, Separator, change.MostRows ?? MostRows, rows)
        {
            Names = change.Names is null ? source.Names : null,
            Notes = [.. Notes, .. change.Notes],
        };
        var ownHeader = change.Names is { } names ? new Header(remade, names) : header;
        var ownSample = change.Sample ?? SampleOf(rows);
        return new FoundTable(
            remade, ownHeader, ownSample.Count > 0 ? ownSample : throw new InputException($"{name}: it has no rows."))
        {
            Subheading = change.Sample is null ? null : Subheading,
            Choice = change.Choice is null || Choice is null ? change.Choice ?? Choice : $"{Choice}, {change.Choice}",
            Doubts = [.. Doubts, .. change.Doubts],
        };
    }
}

/// <summary>What differs in a table that is made from another, besides its rows.</summary>
internal sealed record TableChange
{
    public string[]? Names { get; init; }

    /// <summary>Given only where the table starts with the same row as before.</summary>
    public List<Row>? Sample { get; init; }

    public int? MostRows { get; init; }

    /// <summary>For messages, such as "geo is 'DE'".</summary>
    public string? Condition { get; init; }

    /// <summary>See <see cref="FoundTable.Choice"/>.</summary>
    public string? Choice { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<string> Doubts { get; init; } = [];
}

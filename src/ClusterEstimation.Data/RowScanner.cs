using System.Text.RegularExpressions;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>Applies every key of a data block but <c>transform</c>, and tells the rows of data from those around them.</summary>
internal abstract partial class RowScanner(ChosenColumns columns)
{
    private readonly Skipped _remarks = new(columns.Table, "holding no data");
    private InputException? _ifDataFollow;

    protected ChosenColumns Columns => columns;

    protected SourceTable Table => columns.Table;

    protected Header Header => columns.Header;

    protected NumberColumn Value => columns.Value;

    /// <summary>Whether a row has been met that no data may follow.</summary>
    protected bool IsBelowTheData => _ifDataFollow is not null;

    public static ScannedColumn Scan(SourceTable table, Header header, SeriesSource source)
    {
        var columns = new ChosenColumns(table, header, source);
        RowScanner scanner = columns.Time is { } time ? new DatedScanner(columns, time) : new UndatedScanner(columns);
        var rows = scanner.ReadRows();
        columns.Notes.AddRange(scanner._remarks.Notes);
        return new ScannedColumn(columns.Name, columns.Time?.First?.Kind, rows, columns.Notes) { From = columns.Time?.From, Doubts = columns.Doubts };
    }

    public static bool IsTotal(string text) => text.Length > 2 && char.IsLetter(text[0]) && Total().IsMatch(text);

    /// <summary>At least one.</summary>
    protected abstract List<Observation> ReadRows();

    /// <param name="row">A row that holds no data.</param>
    /// <param name="ifDataFollow">For a row that is harmless only at the end of the table, as a total is.</param>
    protected void Skip(Row row, InputException? ifDataFollow = null)
    {
        _remarks.Add(row);
        _ifDataFollow ??= ifDataFollow;
    }

    protected void RequireUnbrokenData()
    {
        if (_ifDataFollow is not null)
            throw _ifDataFollow;
    }

    [GeneratedRegex(@"^(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert|moyenne)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}

using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Selection;

/// <summary>
/// Takes a data block from its file to the rows that it means: open the file, find the table, choose the rows. Each
/// step's outcome is kept, since a campaign asks for thousands of series.
/// </summary>
internal sealed class TableShelf(Func<Stream> standardInput) : IDisposable
{
    private readonly Dictionary<string, DataFile> _files = [];
    private readonly Dictionary<(string, string?, Separator?, DecimalMark?), SourceTable> _sources = [];
    private readonly Dictionary<(SourceTable, int? Header), WideLayout?> _wideLayouts = [];
    private readonly Dictionary<(SourceTable, int? Header, bool IsRaw), FoundTable> _tables = [];
    private readonly Dictionary<(FoundTable, string Conditions), RowGroups> _groups = [];
    private readonly Dictionary<FoundTable, SeriesLabels> _labels = [];
    private (FoundTable Rows, WideTable Table)? _lastWide;

    /// <summary>Names the file in an error from the system.</summary>
    public static T Guarded<T>(string file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (FileProblem.Describe(error, file) is { } problem)
        {
            throw new SettingException("file", $"cannot read {file}: {problem}");
        }
        catch (OutOfMemoryException)
        {
            throw new SettingException("file", $"there is not enough memory to read {file}.");
        }
    }

    /// <summary>The groups of <c>by</c>, unless <c>where</c> has chosen one.</summary>
    public List<string[]>? OpenGroups(SeriesSource source) =>
        source.By is [_, ..] && GroupsOf(source) is var groups && !groups.IsChosenBy(source) ? groups.Keys : null;

    /// <summary>The rows that <c>where</c> keeps.</summary>
    public FoundTable Table(SeriesSource source) =>
        source is { Where: null or { All: [] }, By: null or [] } ? Whole(source) : GroupsOf(source).Chosen(source);

    /// <summary>A table with a row for each period, and the block that reads the series from it.</summary>
    public (FoundTable Table, SeriesSource Source) SeriesTable(SeriesSource source)
    {
        var table = Table(source);
        if (source.Column is not null && WideLayoutOf(source) is null && IsWide(source with { Column = null }))
            return (CrossSection(table, source.Column), source);
        if (WideLayoutOf(source) is not { } layout)
        {
            var months = source.Column is null ? YearGrid.Unfold(table) : null;
            return months is null
                ? LongTableRow(table, source) ?? (table, source)
                : (months, source with { Time = source.Time == "none" ? "none" : null });
        }

        if (_lastWide?.Rows != table)
            _lastWide = (table, new WideTable(table, layout));
        var row = _lastWide.Value.Table.Unfold(source.Column);
        return (row, source with { Column = null, Time = null, Decimal = source.Decimal ?? _lastWide.Value.Table.Mark });
    }

    /// <summary>Whether the block's series are rows, so that a name under <c>divide_by</c> is one too.</summary>
    public bool IsWide(SeriesSource source) => WideLayoutOf(source) is not null;

    public void Dispose()
    {
        foreach (var file in _files.Values)
            file.Dispose();
    }

    private static FoundTable CrossSection(FoundTable table, string column) => table.Remade(table.Rows, new()
    {
        Sample = table.Sample,
        Doubts =
        [
            $"The periods run across the header, so column {Wording.Quote(column)} has one value of each series. "
            + "To read a series, name its row under 'column'. If this column is meant, set 'time: none'.",
        ],
    });

    private static TValue Kept<TKey, TValue>(Dictionary<TKey, TValue> kept, TKey key, Func<TValue> make)
        where TKey : notnull => kept.TryGetValue(key, out var known) ? known : kept[key] = make();

    private SourceTable SourceOf(SeriesSource source) =>
        Kept(_sources, (source.File, source.Sheet, source.Separator, source.Decimal), () =>
        Kept(_files, source.File, () => DataFile.Open(source.File, standardInput)).Table(source));

    /// <summary>
    /// Null unless periods run across the header, and the block wants a series that is not one of those columns.
    /// </summary>
    private WideLayout? WideLayoutOf(SeriesSource source)
    {
        if (source.TablePart is not null || source.PanelValue is not null || source.Time is not null)
            return null;
        var rows = SourceOf(source);
        var layout = Kept(_wideLayouts, (rows, source.Header), () => WideLayout.Find(rows, source.Header));
        return source.Column is { } name && !ColumnChoice.IsPattern(name) && layout?.Table.Header.Has(name) == true
            ? null
            : layout;
    }

    /// <summary>A name that no column has may be that of a series in a long table, as it may in a wide one.</summary>
    private (FoundTable, SeriesSource)? LongTableRow(FoundTable table, SeriesSource source)
    {
        if (source.Column is not { } name || ColumnChoice.IsPattern(name) || table.Header.Has(name))
            return null;
        if (Kept(_labels, table, () => new SeriesLabels(table)).ColumnWith(name) is not { } column)
            return null;
        var group = RowGroups.Choosing(source with { By = [column], Column = null }, [name]);
        return (Table(group), group);
    }

    private FoundTable Whole(SeriesSource source)
    {
        if (WideLayoutOf(source) is { } wide)
            return wide.Table;

        // A script gets its table as it stands.
        var (rows, isRaw) = (SourceOf(source), source.TablePart?.Texts is not null);
        return Kept(_tables, (rows, source.Header, isRaw), () =>
        {
            var table = TableFinder.Find(rows, source.Header);
            return isRaw ? table : YearsWrittenOnce.Fill(table);
        });
    }

    private RowGroups GroupsOf(SeriesSource source)
    {
        var table = Whole(source);
        var filter = new RowFilter(table, source);
        return Kept(_groups, (table, filter.Key), () => new RowGroups(table, filter));
    }
}

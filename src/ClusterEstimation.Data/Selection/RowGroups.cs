using System.Buffers;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Selection;

/// <summary>
/// The rows that <c>where</c> keeps, sorted in one pass into the groups of <c>by</c>. Without that, they are one group.
/// </summary>
internal sealed class RowGroups
{
    private const char Joint = '\0';

    private readonly FoundTable _table;
    private readonly RowFilter _filter;
    private readonly OrderedDictionary<string, List<PackedRow>> _groups = [];
    private readonly List<string> _doubts = [];
    private (string Key, FoundTable Table)? _last;

    public RowGroups(FoundTable table, RowFilter filter)
    {
        (_table, _filter) = (table, filter);
        var (columns, scratch, bytes) = (filter.Columns, new ArrayBufferWriter<byte>(), 0L);
        var width = new RowWidth(table, lastUsed: columns.Max(), timeColumn: null);
        var unlabelled = new Skipped(table.RowWord, "with data but no group");
        foreach (var row in table.Rows)
        {
            // A row that is out of step would be dropped unseen.
            if (row.Count > table.Header.Fields && table.Separator != Separator.Spaces)
                width.Require(row);
            if (IsHeader(row, columns) || !filter.Keeps(row) || (filter.By.Length > 0 && !HoldsData(row)))
                continue;
            if (filter.By.Length > 0 && Array.TrueForAll(filter.By, column => row[column] == ""))
            {
                unlabelled.Add(row);
                continue;
            }

            var packed = new PackedRow(row, scratch);
            if ((bytes += packed.Size) > DataLimits.KeptBytes)
                throw new SettingException(
                    "where", $"at most {DataLimits.KeptBytes >> 30} GiB of {table.Name} may be kept. Keep fewer rows.");
            GroupOf(row).Add(packed);
        }

        filter.RequireEveryValueMet();
        _doubts.AddRange(unlabelled.Notes);
        if (_groups.Count == 0)
            throw new SettingException(
                filter.By.Length > 0 && !filter.Conditions.Any() ? "by" : "where", $"no row of {table.Name} is left.");
    }

    /// <summary>Each group's text in each column of <c>by</c>, in the order of the file.</summary>
    public List<string[]> Keys => [.. _groups.Keys.Select(key => key.Split(Joint))];

    /// <summary>The block that reads one group.</summary>
    public static SeriesSource Choosing(SeriesSource source, IEnumerable<string> group) => source with
    {
        Where = new([.. source.Where?.All ?? [], .. source.By!.Zip(group, (column, text) => new RowCondition(column, [text]))]),
    };

    public bool IsChosenBy(SeriesSource source) => new RowFilter(_table, source).Group is not null;

    public FoundTable Chosen(SeriesSource source)
    {
        var group = new RowFilter(_table, source).Group!;
        var key = string.Join(Joint, group);
        if (_last?.Key == key)
            return _last.Value.Table;
        if (!_groups.TryGetValue(key, out var rows))
            throw _filter.Absent(_filter.By[0], string.Join(", ", group), Keys.Select(other => string.Join(", ", other)));

        var ofGroup = _filter.By.Zip(group, (column, text) => (Column: column, Values: (IReadOnlyList<string>)[text]));
        var conditions = _filter.Conditions.Concat(ofGroup).ToList();
        var table = _table.Remade(SourceTable.KeptIfSmall(rows.Select(row => row.Unpack())), new()
        {
            MostRows = rows.Count,
            Condition = string.Join(" and ", conditions.Select(one =>
                $"{_table.Quoted(one.Column)} is "
                + $"{string.Join(" or ", one.Values.Take(5).Select(Wording.Quote))}{(one.Values.Count > 5 ? " or …" : "")}")),
            Choice = conditions.FindAll(one => one.Values is [not ""]) is [_, ..] single
                ? string.Join(", ", single.Select(one => one.Values[0]))
                : null,
            Doubts = _doubts,
        });
        _last = (key, table);
        return table;
    }

    /// <summary>A note below the table has only one cell, or no number.</summary>
    private bool HoldsData(Row row)
    {
        for (var column = 0; column < row.Count; column++)
        {
            if (!_filter.By.Contains(column) && row[column] is { Length: > 0 } text && Cell.KindOf(text) != CellKind.Text)
                return true;
        }

        return false;
    }

    /// <summary>Files that were joined repeat their header, and must not move its columns.</summary>
    private bool IsHeader(Row row, int[] columns)
    {
        var header = _table.Header;
        if (!Array.Exists(columns, column => header.IsName(row[column])) || 2 * row.Cells.Count(header.IsName) <= header.Count)
            return false;
        var moved = Enumerable.Range(0, header.Count).Where(column => header[column] != "" && !header.Repeats(row, column));
        return moved.Select(column => RowWidth.OtherHeader(_table, row, column)).FirstOrDefault() is { } fault
            ? throw fault
            : true;
    }

    private List<PackedRow> GroupOf(Row row)
    {
        var key = _filter.By is [var only] ? row.Shown(only) : string.Join(Joint, _filter.By.Select(row.Shown));
        if (_groups.TryGetValue(key, out var rows))
            return rows;
        return _groups.Count < Variation.MaxDesigns
            ? _groups[key] = []
            : throw new SettingException(
                "by",
                $"{_table.Name} has more than {Variation.MaxDesigns:N0} groups, which is the limit. Keep fewer "
                + "with 'where'.");
    }
}

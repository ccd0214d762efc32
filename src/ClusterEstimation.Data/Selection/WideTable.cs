using System.Buffers;
using System.Text.Json.Nodes;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Selection;

/// <summary>Chooses a row of a wide table, and turns it into a column beside its periods.</summary>
internal sealed class WideTable
{
    private const int MostListed = 100_000;

    private readonly FoundTable _table;
    private readonly WideLayout _layout;
    private readonly List<Entry> _entries = [];

    /// <param name="table">The layout's own, or some of its rows.</param>
    /// <param name="layout">Where the periods are.</param>
    public WideTable(FoundTable table, WideLayout layout)
    {
        (_table, _layout) = (table, layout);
        var (scratch, bytes) = (new ArrayBufferWriter<byte>(), 0L);
        foreach (var row in table.Rows.Where(row => !row.IsBlank))
        {
            var labels = new KeptRow(row.Line, [.. Enumerable.Range(0, layout.Labels).Select(row.Shown)]);
            _entries.Add(
                new(labels, new PackedRow(row, scratch), layout.Periods.Exists(period => NumberText.IsNumber(row[period.Column]))));
            if ((bytes += _entries[^1].Row.Size + (64 * (layout.Labels + 2))) > DataLimits.KeptBytes)
                throw new SettingException(
                    "where", $"at most {DataLimits.KeptBytes >> 30} GiB of {table.Name} may be kept. Keep fewer rows.");
        }

        Mark = layout.Table.MarkShownIn(layout.Periods.Select(period => period.Column));
    }

    /// <summary>The decimal mark that the first rows show, which a single one may not.</summary>
    public DecimalMark? Mark { get; }

    private ILookup<string, Entry> ByLabel => field ??= _entries
        .SelectMany(entry => entry.Labels.Cells.Select(Header.Tidy).Distinct(StringComparer.OrdinalIgnoreCase), (entry, label) => (entry, label))
        .ToLookup(pair => pair.label, pair => pair.entry, StringComparer.OrdinalIgnoreCase);

    /// <param name="name">One of the row's labels, or a pattern; null if there should be only one row.</param>
    public FoundTable Unfold(string? name)
    {
        var entry = Choose(name);
        var row = entry.Row.Unpack();
        new RowWidth(_table, _layout.Periods[^1].Column, timeColumn: null).Require(row);
        List<Row> rows =
        [
            .. _layout.Periods.Select(
                period => new KeptRow(row.Line, [period.Text, row[period.Column]], [Stored.AsText, row.Storage(period.Column)])),
        ];
        var own = name ?? _table.Choice ?? entry.Labels.Cells.FirstOrDefault(label => Cell.KindOf(label) == CellKind.Text);
        return _table.Remade(rows, new()
        {
            Names = ["period", own ?? "value"],
            MostRows = rows.Count,
            Notes = [$"The periods run across the header, and {_table.RowWord} {row.Line} was read."],
        });
    }

    private Entry Choose(string? name)
    {
        if (ColumnChoice.IsPattern(name) && !ByLabel.Contains(name!) && Matching(name!) is { Count: > 0 } matches)
            throw new ColumnPatternException(name!, matches);
        List<Entry> named = name is null ? _entries : [.. ByLabel[Header.Tidy(name)]];
        var valued = named.FindAll(entry => entry.HasNumbers);
        if ((name is null && valued.Count > 0 ? valued : named) is [var only])
            return only;
        if (named.Count == 0)
        {
            var labels = TextsFirst()
                .SelectMany(column => _entries.Where(entry => entry.HasNumbers).Select(entry => entry.Labels[column]))
                .Distinct();
            throw new SettingException(
                "column",
                $"{_table.Name} has a row for each series, and none is called {Wording.Quote(name!)}. "
                + $"{Wording.Suggest(name!, labels, "labels")}");
        }

        var several = valued.Count > 1 ? valued : named;
        var whose = name is null ? "it" : $"under {Wording.Quote(name)}, it";
        throw new InputException($"{_table.Name}: its periods run across the header, and {whose} {Listing(several)}");
    }

    private string Listing(List<Entry> several)
    {
        // The BEA gives its labels no heading, so 'where' could not name them.
        if (TextsFirst().FirstOrDefault(-1) is >= 0 and var column && _table.Header[column] == ""
            && several.Select(entry => Header.Tidy(entry.Labels[column])).Distinct().ToList() is [_, _, ..] labels)
        {
            return $"holds {several.Count:N0} series. {Wording.List(labels, "labels")} "
                + $"To read one, add 'column: {MethodManual.Flow(JsonValue.Create(labels[0]))}' to the data block.";
        }

        var rows = several.Take(MostListed).Select(entry => (entry.Labels, 0));
        return SeriesListing.Find(_table, Enumerable.Range(0, _layout.Labels), rows)?.Describe(several.Count <= MostListed)
            ?? $"holds {several.Count:N0} series, such as those of {_table.RowWord}s {several[0].Labels.Line} and "
            + $"{several[1].Labels.Line}. Give each a label of its own, and name one under 'column'.";
    }

    /// <summary>The labels that fit, from the first column that has a different one for each row that fits.</summary>
    private List<string> Matching(string pattern)
    {
        var lists = TextsFirst()
            .Select(column => _entries.Where(entry => entry.HasNumbers).Select(entry => Header.Tidy(entry.Labels[column]))
            .Where(label => ColumnChoice.Fits(pattern, label)).ToList()).Where(list => list.Count > 0).ToList();
        return lists.Find(list => list.TrueForAll(label => ByLabel[label].Count() == 1))
            ?? [.. lists.Take(1).SelectMany(list => list).Distinct()];
    }

    private IEnumerable<int> TextsFirst() => Enumerable.Range(0, _layout.Labels)
        .OrderBy(column => _entries.Where(entry => entry.HasNumbers).All(entry => Cell.KindOf(entry.Labels[column]) != CellKind.Text));

    private sealed record Entry(Row Labels, PackedRow Row, bool HasNumbers);
}

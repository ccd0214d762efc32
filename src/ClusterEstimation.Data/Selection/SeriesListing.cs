using System.Text.Json.Nodes;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Selection;

/// <summary>Tells the user which series a table holds, and what to write to choose among them.</summary>
internal sealed class SeriesListing
{
    private const int MostColumns = 40, MostKeys = 6;

    private readonly FoundTable _table;
    private readonly List<int> _keys;
    private readonly List<string[]> _series;

    private SeriesListing(FoundTable table, List<int> keys, List<string[]> series) =>
        (_table, _keys, _series) = (table, keys, series);

    /// <summary>Finds the fewest columns that tell apart the rows of each period. Null if none do.</summary>
    /// <param name="table">Their table.</param>
    /// <param name="labels">The columns that may name a series.</param>
    /// <param name="rows">Each with its period, or all with the same one.</param>
    public static SeriesListing? Find(FoundTable table, IEnumerable<int> labels, IEnumerable<(Row Row, int Period)> rows)
    {
        bool IsNumeric(int column) => table.Sample.TrueForAll(row => Cell.KindOf(row.Shown(column)) != CellKind.Text);
        List<int> candidates =
        [
            .. labels.Where(
                column => table.Header[column] != "" && !table.Sample.Exists(row => ColumnChoice.HasDecimals(row[column])))
                .Take(MostColumns).OrderBy(IsNumeric),
        ];
        var (codes, cells, classes) = (new OrderedDictionary<string, int>(), new List<int[]>(), new List<int>());
        int CodeOf(string text) => codes.TryGetValue(text, out var code) ? code : codes[text] = codes.Count;
        foreach (var (row, period) in rows)
        {
            cells.Add([.. candidates.Select(column => CodeOf(row.Shown(column)))]);
            classes.Add(period);
        }

        var (chosen, isLong) = (new List<int>(), classes.Distinct().Count() > 1);
        var open = Enumerable.Range(0, candidates.Count).ToList();

        // In a long table, a column with a new value on nearly every row is a measure or a row number.
        open.RemoveAll(one => isLong && 2 * cells.DistinctBy(row => row[one]).Count() > cells.Count);
        for (var count = classes.Distinct().Count(); count < cells.Count;)
        {
            var splits = open.ConvertAll(one => (Candidate: one, Classes: Split(classes, cells, one)));
            var best = splits.DefaultIfEmpty().MaxBy(split => split.Classes?.Max());
            if (best.Classes is null || best.Classes.Max() + 1 == count || chosen.Count == MostKeys)
                break;
            chosen.Add(best.Candidate);
            open.Remove(best.Candidate);
            (classes, count) = (best.Classes, best.Classes.Max() + 1);
        }

        if (chosen.Count == 0 || classes.Distinct().Count() < 0.99 * cells.Count)
            return null;
        chosen.Sort((one, other) => candidates[one].CompareTo(candidates[other]));
        var series = cells.DistinctBy(row => string.Join(' ', chosen.Select(one => row[one])))
            .Select(row => chosen.Select(one => codes.GetAt(row[one]).Key).ToArray());
        return new SeriesListing(table, chosen.ConvertAll(one => candidates[one]), [.. series]);
    }

    /// <param name="isComplete">Whether all the rows were looked at.</param>
    public string Describe(bool isComplete)
    {
        static string Yaml(string text) => MethodManual.Flow(JsonValue.Create(text));
        var names = _keys.ConvertAll(column => _table.Header[column]);
        var where = string.Join(", ", names.Zip(_series[0], (name, value) => $"{Yaml(name)}: {Yaml(value)}"));
        var by = names is [var only] ? Yaml(only) : $"[{string.Join(", ", names.Select(Yaml))}]";
        var shown = _series.Take(10).Select(one => Wording.Quote(string.Join(" / ", one)));
        var count = $"{(isComplete ? "" : "at least ")}{_series.Count:N0}";
        var mayBeTime = names.Count == 1 && (_series.Count == 12 || _series.TrueForAll(one => TimeColumn.IsPart(one[0])));
        return $"holds {count} series, told apart by {string.Join(" and ", _keys.Select(_table.Quoted))}: "
            + $"{string.Join(", ", shown)}{(_series.Count > 10 ? " and others" : "")}. "
            + (mayBeTime ? "If these are parts of a year, and the rows run from oldest to newest, set 'time: none'. " : "")
            + $"To read one series, add 'where: {{{where}}}' beside 'file'. To run the job on each, add 'by: {by}'.";
    }

    /// <summary>Numbers each pair of a row's class and its cell in one more column.</summary>
    private static List<int> Split(List<int> classes, List<int[]> cells, int candidate)
    {
        var numbers = new Dictionary<(int, int), int>();
        int NumberOf((int, int) pair) => numbers.TryGetValue(pair, out var known) ? known : numbers[pair] = numbers.Count;
        return [.. classes.Zip(cells, (own, row) => NumberOf((own, row[candidate])))];
    }
}

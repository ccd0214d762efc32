using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Selection;

/// <summary>A block's <c>where</c> and <c>by</c>, as columns of a table.</summary>
/// <remarks>
/// Where both name a column and <c>where</c> gives it one value, that chooses a group and filters nothing.
/// </remarks>
internal sealed class RowFilter
{
    private const int MostRemembered = 10_000;

    private readonly FoundTable _table;
    private readonly List<Test> _tests;

    public RowFilter(FoundTable table, SeriesSource source)
    {
        _table = table;
        By = [.. (source.By ?? []).Select(name => table.Header.Find(name, "by").Column)];
        _tests = [.. (source.Where?.All ?? []).Select(one => new Test(table.Header.Find(one.Column, "where").Column, one))];
        var choosers = Array.ConvertAll(
            By, column => _tests.FindLast(test => test.Column == column && test.Wanted.Count == 1));
        if (!choosers.Contains(null))
        {
            Group = Array.ConvertAll(choosers, test => test!.Wanted.Single());
            _tests.RemoveAll(choosers.Contains);
        }
    }

    /// <summary>The columns under <c>by</c>.</summary>
    public int[] By { get; }

    /// <summary>The group that is chosen; null if none is.</summary>
    public string[]? Group { get; }

    /// <summary>Every column that it looks at.</summary>
    public int[] Columns => [.. _tests.Select(test => test.Column).Union(By)];

    /// <summary>What was asked of each column.</summary>
    public IEnumerable<(int Column, IReadOnlyList<string> Values)> Conditions =>
        _tests.Select(test => (test.Column, test.Written.Values));

    /// <summary>Equal for filters that make the same groups.</summary>
    public string Key => string.Join(
        '\n', [string.Join(' ', By), .. _tests.Select(test => $"{test.Column}\0{string.Join('\0', test.Wanted)}")]);

    public bool Keeps(Row row)
    {
        var isKept = true;
        foreach (var test in _tests)
        {
            var (text, label) = (row[test.Column], row.Label(test.Column));
            var match = test.Wanted.Contains(text) ? text : label is not null && test.Wanted.Contains(label) ? label : null;
            isKept &= match is not null;
            if (match is not null)
                test.Met.Add(match);
            else if (test.Others.Count < MostRemembered)
                test.Others.Add(label ?? text);
        }

        return isKept;
    }

    /// <summary>After a pass: a mistyped value would drop its rows in silence.</summary>
    public void RequireEveryValueMet()
    {
        foreach (var test in _tests)
        {
            if (test.Wanted.Except(test.Met).FirstOrDefault() is { } absent)
                throw Absent(test.Column, absent, test.Met.Concat(test.Others));
        }
    }

    public SettingException Absent(int column, string value, IEnumerable<string> present) => new(
        "where",
        $"no row of {_table.Name} has {Wording.Quote(value)} in column {_table.Quoted(column)}. "
        + Wording.Suggest(value, present.Where(text => text != ""), "values"));

    private sealed class Test(int column, RowCondition written)
    {
        public int Column => column;

        public RowCondition Written => written;

        public HashSet<string> Wanted { get; } = [.. written.Values.Select(value => value.Trim())];

        public HashSet<string> Met { get; } = [];

        public HashSet<string> Others { get; } = [];
    }
}

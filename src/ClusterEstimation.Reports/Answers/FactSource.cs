using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports.Answers;

/// <summary>
/// Reads facts from a table: a study's summary, which has a row for each, or any table with a column for each.
/// </summary>
internal sealed class FactSource
{
    private readonly Subject _subject;
    private readonly Table _table;
    private readonly bool _isSummary;
    private readonly List<int> _keys;

    /// <param name="subject">The result.</param>
    /// <param name="table">One of its tables.</param>
    /// <param name="named">Columns that the user arranges by, and which so tell rows apart even if they hold
    /// numbers.</param>
    public FactSource(Subject subject, Table table, IReadOnlyCollection<string> named)
    {
        (_subject, _table, _isSummary) = (subject, table, SummaryTable.Fits(table));
        var own = Enumerable.Range(0, table.Columns.Count).Skip(subject.Designs.Varied.Count).ToList();
        bool HoldsNames(int column) => table.Name != CampaignTables.Designs && table[0, column].Text is not null;
        bool IsNamed(int column) => named.Contains(table.Columns[column]) && table.Columns[column] != FactTable.Statistic;
        _keys = _isSummary ? own[..2] : [.. own.TakeWhile(HoldsNames).Union(own.Where(IsNamed))];

        Dimensions =
        [
            .. subject.Labels.NamesDesigns ? [FactTable.Design] : subject.Designs.Varied,
            .. _keys.Select(column => table.Columns[column]),
            FactTable.Statistic,
        ];
        var others = own.Except(_keys).Select(column => Table.WithoutOwnPrefix(table.Columns[column]));
        Statistics = _isSummary
            ? [.. table.Column(table.Columns[own[2]]).Select(name => name.ToString()).Distinct()]
            : [.. HasIntervals ? others.Append(FactTable.Interval) : others];
    }

    public Table Table => _table;

    public IReadOnlyList<string> Dimensions { get; }

    public IReadOnlyList<string> Statistics { get; }

    private bool HasIntervals => !_isSummary && ColumnOf("lower") >= 0 && ColumnOf("upper") >= 0;

    public FactTable Read(IReadOnlyList<string> statistics)
    {
        List<Fact> facts = [.. _isSummary ? OfSummary(statistics) : statistics.SelectMany(OfColumn)];
        var values = Dimensions.SkipLast(1).Select((_, i) => InOrder([.. facts.Select(fact => fact.Keys[i]).Distinct()]));
        return new FactTable(Dimensions, facts)
        {
            Values = [.. values, [.. statistics.Distinct().Select(name => (Datum)name)]],
            Settings = Dimensions.Count - _keys.Count - 1,
            IsSimulated = _isSummary,
        };
    }

    /// <summary>
    /// Periods, such as the starts of episodes, follow the calendar. All else is as the table first has it.
    /// </summary>
    private List<Datum> InOrder(List<Datum> values) =>
        _table.Name == "episodes" && values.TrueForAll(value => value.Text is { } text && Period.Parse(text) is not null)
            ? [.. values.OrderBy(value => Period.Parse(value.Text!)!.Value.Number)]
            : values;

    private int ColumnOf(string name) => _subject.ColumnOf(_table, name);

    private Datum[] KeysOf(int row, string statistic)
    {
        var design = _subject.Designs.Of(_table, row);
        Datum[] settings = _subject.Labels.NamesDesigns ? [_subject.Labels.Design(design)] : design;
        return [.. settings, .. _keys.Select(column => _table[row, column]), statistic];
    }

    private IEnumerable<Fact> OfSummary(IReadOnlyList<string> statistics)
    {
        var name = _keys[^1] + 1;
        return
            from row in Enumerable.Range(0, _table.RowCount)
            where statistics.Contains(_table[row, name].Text)
            select new Fact(KeysOf(row, _table[row, name].Text!), _table[row, name + 1])
            {
                Error = _table[row, name + 2].Number,
                Replications = _table[row, name + 3].Number,
                HasHeavyTails = _table[row, name + 4].Flag == true,
            };
    }

    private IEnumerable<Fact> OfColumn(string statistic)
    {
        var hasEnds = statistic is "estimate" or FactTable.Interval;
        var whose = hasEnds ? "" : $"{statistic}_";
        var (value, se, lower, upper) = (ColumnOf(statistic), ColumnOf("se"), ColumnOf($"{whose}lower"), ColumnOf($"{whose}upper"));
        var error = statistic switch
        {
            "estimate" => se,
            "value" or "difference" => ColumnOf("mc_se"),
            _ => ColumnOf($"{statistic}_mc_se"),
        };
        var pValue = ColumnOf(statistic is "estimate" or "statistic" ? "p_value" : $"p_{statistic}");
        var sharesUnit = hasEnds || statistic is "lower" or "upper" or "se" or "se_clustered" or "se_paper";
        for (var row = 0; row < _table.RowCount; row++)
        {
            double? At(int column) => column < 0 ? null : _table[row, column].Number;
            yield return new Fact(KeysOf(row, statistic), value < 0 ? Datum.Missing : _table[row, value])
            {
                Error = At(error),
                Precision = sharesUnit ? At(se) ?? (hasEnds ? (At(upper) - At(lower)) / 4 : null) : null,
                PValue = At(pValue),
                Lower = At(lower),
                Upper = At(upper),
            };
        }
    }
}

using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;

namespace ClusterEstimation.Reports.Tables;

/// <summary>Arranges facts as journals print them: in panels, with headings over groups of columns.</summary>
internal sealed class PaperTable
{
    private const int MostColumns = 400, MostUsualColumns = 8;

    private readonly Subject _subject;
    private readonly TableLayout _layout;
    private readonly Selection _selection;
    private readonly FactTable _facts;
    private readonly List<int> _rows, _columns, _panels;
    private readonly Dictionary<Fact, Rounding> _roundings = new(ReferenceEqualityComparer.Instance);
    private readonly ErrorPlace _errors;

    private PaperTable(Subject subject, TableLayout layout)
    {
        (_subject, _layout) = (subject, layout);
        _selection = new Selection(subject, layout, "report.tables", layout.Columns ?? []);
        var statistics = layout.Statistics ?? MainAnswer.StatisticsOf(subject, _selection.Source);
        if (layout.Digits is { Count: not 1 } digits && digits.Count != statistics.Count)
            throw _selection.Error($"digits needs one number, or one for each of the {statistics.Count} statistics.");
        _facts = _selection.Read(statistics);
        if (layout.Values is { } values)
            _facts = FitValues.Add(_facts, values, subject, _selection);

        (_rows, _columns, _panels) = (_selection.Find(layout.Rows), _selection.Find(layout.Columns), _selection.Find(layout.Panels));
        _selection.RequireDistinct(_rows, _columns, _panels);
        PlaceTheRest();

        foreach (var same in _facts.Group(_facts.Facts, [.. new[] { _facts.Own("parameter"), Statistic }.Where(one => one >= 0)]))
        {
            var place = layout.Digits is { Count: > 1 } ? statistics.ToList().IndexOf(same.Facts[0].Statistic) : 0;
            var rounding = new Rounding(same.Facts, layout.Digits?[place]);
            same.Facts.ForEach(fact => _roundings[fact] = rounding);
        }

        var needsErrors = (_facts.IsSimulated || statistics.Any(name => name is "estimate" or "value" or "difference"))
            && !statistics.Contains("se") && !statistics.Contains(FactTable.Interval);
        _errors = !_facts.Facts.Any(fact => fact.Error is not null) ? ErrorPlace.None
            : layout.Errors ?? (needsErrors ? ErrorPlace.Below : ErrorPlace.None);
    }

    private int Statistic => _facts.Dimensions.Count - 1;

    private Labels Labels => _subject.Labels;

    public static Sheet Of(Subject subject, TableLayout layout) => new PaperTable(subject, layout).Lay();

    private static string? StarsFor(double? pValue) =>
        pValue switch { <= 0.01 => "***", <= 0.05 => "**", <= 0.1 => "*", _ => null };

    /// <summary>Gives a place to every dimension that has several values and that the user has not named.</summary>
    private void PlaceTheRest()
    {
        var rest = _facts.Changing.Except([.. _rows, .. _columns, .. _panels]).ToList();
        void Move(int dimension, List<int> to)
        {
            if (rest.Remove(dimension))
                to.Add(dimension);
        }

        var (estimator, parameter) = (_facts.Own("estimator"), _facts.Own("parameter"));
        var hasDesigns = rest.Exists(dimension => dimension < _facts.Settings) || _rows.Count > 0;
        var across = _facts.IsSimulated ? estimator : parameter;
        if (_layout.Columns is null && hasDesigns && across >= 0 && _facts.Values[across].Count * _facts.Values[Statistic].Count <= MostUsualColumns
            && (!_facts.IsSimulated || _facts.Values[Statistic].Count == 1))
            Move(across, _columns);
        Move(Statistic, _columns);
        if (_layout.Panels is null && hasDesigns)
            Move(parameter, _panels);
        if (!_facts.IsSimulated && !hasDesigns)
            Move(parameter, _rows);
        _rows.AddRange(rest);

        // A table of one row still says what that row is.
        if (_rows.Count == 0 && Enumerable.Range(0, Statistic).Except([.. _columns, .. _panels]).LastOrDefault(-1) is >= 0 and var only)
            _rows.Add(only);
        if (_columns.Count == 0 && !_rows.Contains(Statistic) && !_panels.Contains(Statistic))
            _columns.Add(Statistic);
    }

    private Sheet Lay()
    {
        var columns = _facts.Group(_facts.Facts, _columns);
        if (columns.Count > MostColumns)
            throw _selection.Error($"there would be {columns.Count:N0} columns, and the limit is {MostColumns}.");

        var rows = new List<SheetRow>();
        var panels = _facts.Group(_facts.Facts, _panels);
        foreach (var (index, panel) in panels.Index())
        {
            var letter = panels.Count <= 26 ? $"Panel {(char)('A' + index)}: " : "";
            var title = _panels.Count == 0 ? null : letter + _facts.Label(Labels, _panels, panel);
            rows.AddRange(
                _facts.Group(panel.Facts, _rows).SelectMany(row => RowsOf(row, columns))
                    .Select(row => row with { Panel = title }));
        }

        string[] stub = [.. _rows.Select(dimension => Labels.Name(_facts.Dimensions[dimension]))];
        string[] Level(int level) =>
            [.. columns.Select(column => Labels.Condition(_facts.Dimensions[_columns[level]], column.Keys[level]))];
        var notes = new TableNotes(_subject, _facts, _errors) { HasStars = _layout.Stars, Placed = [.. _rows, .. _columns, .. _panels] };
        return new Sheet(
            [.. stub, .. _columns.Count == 0 ? [""] : Level(_columns.Count - 1)],
            [.. stub.Select(_ => true), .. columns.Select(column => column.Facts[0].Value.Text is not null)],
            rows,
            notes.Note(_layout.Note))
        {
            Caption = _layout.Caption is { } caption ? Display.Printable(caption) : notes.Caption(),
            Groups = [.. Enumerable.Range(0, Math.Max(0, _columns.Count - 1)).Select(level => (string[])[.. stub.Select(_ => ""), .. Level(level)])],
            Stub = stub.Length,
        };
    }

    private IEnumerable<SheetRow> RowsOf(FactGroup row, List<FactGroup> columns)
    {
        var byColumn = row.Facts.ToLookup(fact => _facts.RankOf(fact, _columns));
        if (byColumn.Any(cell => cell.Skip(1).Any()))
        {
            throw _selection.Error($"several rows of '{_selection.Source.Table.Name}' fall in one cell. Name the "
                + "column that "
                + "tells them apart under 'rows'.");
        }

        var facts = columns.ConvertAll(column => byColumn[column.Rank].FirstOrDefault());
        SheetCell[] stub = [.. _rows.Zip(row.Keys, (dimension, value) => Labels.Value(_facts.Dimensions[dimension], value))];
        yield return new SheetRow([.. stub, .. facts.Select(fact => fact is null ? "" : CellOf(fact))]);
        if (_errors == ErrorPlace.Below && facts.Exists(fact => fact?.Error is not null))
            yield return new SheetRow([.. stub, .. facts.Select(ErrorOf)], HoldsErrors: true);
    }

    private SheetCell CellOf(Fact fact)
    {
        var rounding = _roundings[fact];
        if (fact.Statistic == FactTable.Interval)
            return (fact.Lower ?? fact.Upper) is null
                ? "–"
                : $"[{rounding.Text(fact.Lower, fact)}, {rounding.Text(fact.Upper, fact)}]";
        if (fact.Value.Number is not { } number)
            return Display.Short(fact.Value);

        var mark = fact.HasHeavyTails ? TableNotes.HeavyMark : _layout.Stars ? StarsFor(fact.PValue) : null;
        return _errors == ErrorPlace.Beside && fact.Error is not null
            ? new SheetCell($"{rounding.Text(number, fact)} {ErrorOf(fact).Text}") { Mark = mark }
            : new SheetCell(rounding.Text(number, fact)) { Number = number, Mark = mark };
    }

    private SheetCell ErrorOf(Fact? fact) =>
        fact?.Error is { } error ? new SheetCell($"({_roundings[fact].Text(error, fact)})") { Number = error } : "";
}

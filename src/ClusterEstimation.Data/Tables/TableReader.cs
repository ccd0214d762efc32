using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Tables;

/// <summary>Reads all the columns of a <see cref="TableRequest"/>. Gaps are kept, for the method to drop and count.</summary>
internal sealed class TableReader
{
    /// <summary>Rows such as Total and Mean that may end a table.</summary>
    private const int MostTotals = 3;

    private readonly FoundTable _table;
    private readonly TableRequest _request;
    private readonly TableColumns _columns;
    private readonly LabelColumn[] _labels;

    /// <summary>The numbers, then the labels with the unit last, and then the periods.</summary>
    private readonly List<double>[] _values;

    private readonly List<int> _lines = [];
    private readonly Interruptions _interruptions;

    public TableReader(FoundTable table, SeriesSource source, TableRequest request)
    {
        (_table, _request, _columns) = (table, request, new TableColumns(table, source, request));
        _labels = _columns.Unit is { } unit && request.NeedsTime ? [.. _columns.Groups, unit] : _columns.Groups;
        _values = [.. Enumerable.Range(0, _columns.Numbers.Length + _labels.Length + 1).Select(_ => new List<double>())];
        _interruptions = new Interruptions(table);
        if (table.Subheading is { } units)
            Array.ForEach(_columns.Numbers, column => column.RefuseSlip(units));
        ReadRows();
        if (HasTime)
            CountTime();
        foreach (var (index, labels) in _labels.Index())
        {
            labels.Renumber(_values[_columns.Numbers.Length + index]);
            _columns.Doubts.AddRange(labels.Doubts());
        }
    }

    private bool HasTime => _request.NeedsTime && _columns.Time is not null;

    private bool HasUnit => _labels.Length > _columns.Groups.Length;

    /// <summary>The first column carries the notes and doubts of all.</summary>
    public SeriesReading Reading(TablePart part)
    {
        int? place = part.Role switch
        {
            ColumnRole.Numbers => _request.Numbers.ToList().IndexOf(part.Name),
            ColumnRole.Groups => _request.Numbers.Count + _request.Groups.ToList().IndexOf(part.Name),
            ColumnRole.Unit => HasUnit ? _values.Length - 2 : null,
            _ => HasTime ? _values.Length - 1 : null,
        };
        var name = part.Name == "" ? ChoiceType.Word(part.Role) : part.Name;
        var series = Series.TableColumn(
            place is { } at ? [.. _values[at]] : [], name, place == 0 ? [.. _columns.Doubts.Distinct()] : []);
        return new SeriesReading(
            series, _table.Name, place == 0 ? [.. _columns.Notes.Distinct(), .. _interruptions.Notes] : []);
    }

    private static bool HoldsWords(NumberColumn column, Row row, out string text) =>
        (text = row[column.Index]) is [var first, ..] && !char.IsAsciiDigit(first) && first != '-'
        && column.HoldsText(row) && TableColumns.TruthValue(text) is null;

    private void ReadRows()
    {
        var totals = new List<Row>();
        foreach (var row in RowsThatCount())
        {
            if (IsRemark(row) || !Read(row))
                continue;
            if (!Cell.IsTotal(row[0]))
                totals.Clear();
            else if (totals.Count <= MostTotals)
                totals.Add(row.Copy());
        }

        if (totals.Count is > 0 and <= MostTotals && totals.Count < _lines.Count)
        {
            _columns.Doubts.Add($"The last {(totals.Count == 1 ? "row was" : $"{totals.Count} rows were")} left out, since "
                + $"{Wording.Quote(totals[0][0])} looks like a total. If it is an observation, rename it or move it up.");
            Array.ForEach(_values, column => column.RemoveRange(column.Count - totals.Count, totals.Count));
            _lines.RemoveRange(_lines.Count - totals.Count, totals.Count);
        }

        if (_lines.Count == 0)
        {
            throw _interruptions.FaultIfDataFollow ?? (_columns.Time is { First: not null } time
                ? time.NoneLeft()
                : new InputException($"{_table.Name}: it has no rows."));
        }
    }

    /// <summary>
    /// Where only their order gives the lags, a blank row among the data is a period with every value missing.
    /// </summary>
    private IEnumerable<Row> RowsThatCount()
    {
        if (_table.Header.Fields > 1 && !(_request.NeedsTime && _columns.Time is null && _columns.Unit is null))
            return _table.Rows.Where(row => !row.IsBlank);
        var lastLine = _table.Rows.Where(
            row => Array.Exists(_columns.Numbers, column => !Cell.UsualMissing.Contains(row[column.Index])))
            .Select(row => row.Line).LastOrDefault();
        return _table.Rows.Where(row => !row.IsBlank || (row.Line < lastLine && _interruptions.FaultIfDataFollow is null));
    }

    /// <summary>A row with no number where one is wanted, and some words: a note, if no data follow.</summary>
    private bool IsRemark(Row row)
    {
        if (Array.Exists(_columns.Numbers, column => column.HoldsNumber(row) || TableColumns.TruthValue(row[column.Index]) is not null))
            return false;
        var withText = Array.Find(_columns.Numbers, column => column.HoldsText(row));
        if (withText is null && !(row.Filled == 1 && row.Count < _columns.Numbers.Max(column => column.Index) + 1))
            return false;
        withText?.RefuseSlip(row);
        if (withText is null)
            _interruptions.AddRemark(row);
        else
            _interruptions.AddEnding(row, NotANumber(withText, row));
        return true;
    }

    /// <summary>False if the row is not wanted.</summary>
    private bool Read(Row row)
    {
        _interruptions.RequireThatDataMayFollow();
        _columns.Width.Require(row);
        var period = double.NaN;
        if (_columns.Time is { } time && !Cell.UsualMissing.Contains(time.Place.TextIn(row))
            && !Cell.IsTotal(time.Place.TextIn(row)))
        {
            var read = time.PeriodIn(row) is { } own && time.IsOfItsKind(own) ? own : throw time.Unreadable(row);
            if (!time.Admit(read))
                return false;
            period = read.Number;
        }
        else if (_columns.Time is not null && !_request.NeedsTime)
        {
            // It was read only for from or to, and this row is not known to lie between them.
            _interruptions.AddRemark(row);
            return false;
        }

        var next = 0;
        foreach (var column in _columns.Numbers)
        {
            var isWords = HoldsWords(column, row, out var text);
            _values[next++].Add(isWords ? throw NotANumber(column, row) : TableColumns.TruthValue(text) ?? column.Read(row));
        }

        foreach (var column in _labels)
            _values[next++].Add(column.Read(row));
        _values[next].Add(period);
        _lines.Add(row.Line);
        return true;
    }

    private InputException NotANumber(NumberColumn column, Row row) => _lines.Count > 0 || !char.IsLetter(row[column.Index][0])
        ? column.Unreadable(row)
        : _table.Error(row.Line, $"column {Wording.Quote(column.Name)} holds text, such as {Wording.Quote(row[column.Index])}. "
            + $"Text can be a cluster, or an effect as in 'y ~ x | {column.Name}'. A regressor must be a number.");

    /// <summary>Turns periods into steps, and refuses a unit that has one twice.</summary>
    private void CountTime()
    {
        var (periods, kind) = (_values[^1], _columns.Time!.First?.Kind ?? PeriodKind.Integer);
        var lines = new Dictionary<(double Unit, double Period), int>(periods.Count);
        for (var row = 0; row < periods.Count; row++)
        {
            var key = (Unit: HasUnit ? _values[^2][row] : 0, Period: periods[row]);
            if (double.IsNaN(key.Unit + key.Period) || lines.TryAdd(key, _lines[row]))
                continue;
            var twice = $"the period {new Period(kind, (int)key.Period)} is also on {_table.RowWord} {lines[key]}";
            throw _table.Error(_lines[row], HasUnit
                ? $"for the unit {Wording.Quote(_labels[^1].LabelOf(key.Unit))}, {twice}. A panel has one row for each unit and period."
                : $"{twice}. If this is a panel, name its column of units with 'unit'. To take the rows as they stand, set 'time: none'.");
        }

        var (steps, note) = TimeSteps.Of(periods.Where(period => !double.IsNaN(period)).Select(period => (int)period), kind);
        for (var row = 0; row < periods.Count; row++)
            periods[row] = double.IsNaN(periods[row]) ? double.NaN : steps[(int)periods[row]];
        if (note is not null)
            _columns.Notes.Add(note);
    }
}

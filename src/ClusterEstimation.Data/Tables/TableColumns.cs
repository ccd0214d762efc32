using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Tables;

/// <summary>The columns that a <see cref="TableRequest"/> means, after a pass to learn how their cells are written.</summary>
internal sealed class TableColumns
{
    private readonly FoundTable _table;
    private readonly Header _header;
    private readonly SeriesSource _source;
    private readonly TableRequest _request;

    public TableColumns(FoundTable table, SeriesSource source, TableRequest request)
    {
        (_table, _header, _source, _request) = (table, table.Header, source, request);
        (Notes, Doubts) = ([.. table.Notes], [.. table.Doubts]);
        Numbers = [.. request.Numbers.Select(name => new NumberColumn(table, Find(name), source, Notes, Doubts))];
        Groups = [.. request.Groups.Select(name => new LabelColumn(Find(name).Column, name, source))];
        Unit = request.Unit is { } unit ? new LabelColumn(_header.Find(unit, "unit").Column, unit, source) : null;
        var time = FindTime();
        Time = time is null ? null : new PeriodColumn(table, time, source);
        Width = new RowWidth(table, Numbers.Max(column => column.Index), time?.Column);
        Survey();
        if (request.NeedsTime && source.Time is null && Time is null && Unit is not null)
            RefuseScattered(Unit);
    }

    public NumberColumn[] Numbers { get; }

    public LabelColumn[] Groups { get; }

    public LabelColumn? Unit { get; }

    public PeriodColumn? Time { get; }

    public RowWidth Width { get; }

    /// <summary>What was skipped or assumed so far.</summary>
    public List<string> Notes { get; }

    /// <summary>Signs that the numbers are not what was meant.</summary>
    public List<string> Doubts { get; }

    /// <summary>As R and spreadsheets write them; null for any other text.</summary>
    public static double? TruthValue(string text) =>
        text.Equals("true", StringComparison.OrdinalIgnoreCase) ? 1
        : text.Equals("false", StringComparison.OrdinalIgnoreCase) ? 0
        : null;

    /// <summary>A formula may call the panel's columns unit and time, as a simulated sample does.</summary>
    private (int Column, string Name) Find(string name)
    {
        try
        {
            return _header.Find(name, "column");
        }
        catch (SettingException error)
        {
            var alias = name switch { "unit" => _request.Unit, "time" when _source.Time != "none" => _source.Time, _ => null };
            return alias is null ? throw _request.Blame(name, error.Problem) : _header.Find(alias, name);
        }
    }

    private TimeColumn? FindTime()
    {
        var bound = _source.From is not null ? "from" : _source.To is not null ? "to" : null;
        var time = _source.Time switch
        {
            "none" => null,
            null => _request.NeedsTime || bound is not null
                ? _table.TimeColumns.Guess(Numbers[0].Index, divisor: null)
                : null,
            var name => _table.TimeColumns.At(_header.Find(name, "time").Column, Numbers[0].Index, divisor: null),
        };
        if (time is null && bound is not null)
            throw new SettingException(bound, $"needs a column of periods, and none was found in {_table.Name}. Name it with 'time'.");
        if (_request.NeedsTime && _source.Time is null)
        {
            Notes.Add(time is null
                ? "No column of periods was found, so the rows are taken to run from oldest to newest."
                : $"The periods are those of column {Wording.Quote(_header[time.Column])}.");
        }

        if (_request.NeedsTime && time?.IsCalendar != true)
        {
            int[] used = [.. Numbers.Select(column => column.Index), .. Groups.Select(column => column.Index), .. time?.Columns ?? []];
            Doubts.AddRange(
                UnreadPeriods.DoubtsIn(_table, [.. used, Unit?.Index ?? -1], isAllowedFor: _source.Time is not null));
        }

        return _request.NeedsTime || bound is not null ? time : null;
    }

    /// <summary>With no periods, only the order of the rows gives the lags, and a shuffled file would spoil them.</summary>
    private void RefuseScattered(LabelColumn unit)
    {
        var (met, last) = (new HashSet<double>(), double.NaN);
        foreach (var row in _table.Rows)
        {
            var own = unit.Read(row);
            if (double.IsNaN(own) || own == last)
                continue;
            if (!met.Add(last = own))
            {
                throw new SettingException(
                    "unit",
                    $"the rows of {Wording.Quote(unit.LabelOf(own))} are not together (line {row.Line} of {_table.Name}), "
                    + "and no column of periods was found. Name it with 'time', or set 'time: none' if the order of "
                    + "the rows is right or does not matter.");
            }
        }
    }

    private void Survey()
    {
        var open = Numbers.ToList();
        var withWholeNumbers = new HashSet<NumberColumn>();
        foreach (var row in _table.Rows.TakeWhile(_ => open.Count > 0 || Time?.IsSettled == false))
        {
            if (Time?.IsSettled == false)
                Time.Survey(row);
            foreach (var column in open)
            {
                // After the first, a whole number tells nothing of the decimal mark, and dummies have millions.
                var text = row[column.Index];
                var isDigits = !text.AsSpan().ContainsAnyExceptInRange('0', '9');
                if (!isDigits || (text is not ("" or "0") && withWholeNumbers.Add(column)))
                    column.Survey(row);
            }

            open.RemoveAll(column => column.IsSettled);
        }

        Time?.Decide(Notes);
        foreach (var column in Numbers)
            column.Decide(Time?.Place.Column);
    }
}

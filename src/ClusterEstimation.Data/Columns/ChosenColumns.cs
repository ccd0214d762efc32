using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Columns;

/// <summary>The columns that a data block means.</summary>
internal sealed class ChosenColumns
{
    private readonly SeriesSource _source;

    public ChosenColumns(FoundTable table, SeriesSource source)
    {
        var header = table.Header;
        (Table, _source, Notes, Doubts) = (table, source, [.. table.Notes], [.. table.Doubts]);
        if (source.DivideBy?.Column is { } divisor)
            Divisor = new NumberColumn(table, header.Find(divisor, "divide_by"), source, Notes, Doubts);
        if (ColumnChoice.IsPattern(source.Column)
            && ColumnChoice.Matching(table, source.Column!, Taken(TimeBesides(null))) is { Count: > 0 } matches)
            throw new ColumnPatternException(source.Column!, matches);

        (int Column, string Name)? named = source.Column is null ? null : header.Find(source.Column, "column");
        var time = TimeBesides(named?.Column);
        var index = named?.Column ?? ColumnChoice.OnlyOneBesides(table, Taken(time));
        Value = new NumberColumn(table, (index, named?.Name ?? header[index]), source, Notes, Doubts);
        Width = new RowWidth(table, Math.Max(index, Divisor?.Index ?? 0), time?.Column);
        Time = time is null ? null : new PeriodColumn(table, time, source);
        if (Time is null && (source.From ?? source.To) is not null)
            throw new SettingException(
                source.From is null ? "to" : "from",
                $"needs a column of periods, and none was found in {table.Name}. Name it with 'time'.");
    }

    public FoundTable Table { get; }

    public bool IsPanel => _source.PanelValue is not null;

    public NumberColumn Value { get; }

    public NumberColumn? Divisor { get; }

    public PeriodColumn? Time { get; }

    public RowWidth Width { get; }

    /// <summary>What was skipped or assumed so far.</summary>
    public List<string> Notes { get; }

    /// <summary>Signs that the numbers are not what was meant.</summary>
    public List<string> Doubts { get; }

    /// <summary>The columns whose numbers are read.</summary>
    public int[] Numbers => Divisor is null ? [Value.Index] : [Value.Index, Divisor.Index];

    /// <summary>Reads the rows that lie between <c>from</c> and <c>to</c>, in file order.</summary>
    public ScannedColumn Scan()
    {
        Survey();
        var header = Table.Header;
        if (!header[Value.Index].Equals(Value.Name, StringComparison.OrdinalIgnoreCase) && !header.DistinctNames.Contains(Value.Name))
            Notes.Add($"{Wording.Quote(Value.Name)} is column {Value.Index + 1}, which is headed "
                + $"{Wording.Quote(header.FullName(Value.Index))}.");
        if (Time?.Place.IsCalendar != true && !IsPanel)
            Doubts.AddRange(
                UnreadPeriods.DoubtsIn(Table, [.. Numbers, .. Time?.Place.Columns ?? []], isAllowedFor: _source.Time is not null));

        var rows = Time is null ? new UndatedRows(this).Read() : new DatedRows(this, Time).Read();
        var name = Divisor is null ? Value.Name : $"{Value.Name} / {Divisor.Name}";
        return new ScannedColumn(
            Table, Table.Choice is null || Table.Choice == Value.Name ? name : $"{name} ({Table.Choice})", rows)
        {
            Kind = Time?.Kind,
            From = Time?.From,
            MayBeShuffled = Time?.Place is { Part: null, IsInferred: false } place
                && (Table.Choice is not null || header[place.Column] == "TIME_PERIOD"),
            Notes = Notes,
            Doubts = Doubts,
        };
    }

    /// <summary>The value over its divisor; NaN if either is missing.</summary>
    public double Read(Row row)
    {
        var value = Value.Read(row);
        if (Divisor is null)
            return value;
        var divisor = Divisor.Read(row);
        return divisor != 0
            ? value / divisor
            : throw Table.Error(
                row.Line,
                $"cannot divide by the 0 in column {Wording.Quote(Divisor.Name)}. If 0 means missing, set 'missing: [0]'.");
    }

    private TimeColumn? TimeBesides(int? value)
    {
        var finder = Table.TimeColumns;
        return _source.Time switch
        {
            null => finder.Guess(value, Divisor?.Index, prefersCounts: PeriodColumn.HasCountAsBound(_source)),
            "none" => null,
            var name when IsPanel => new TimeColumn(Table.Header.Find(name, "time").Column),
            var name => finder.At(Table.Header.Find(name, "time").Column, value, Divisor?.Index),
        };
    }

    private int[] Taken(TimeColumn? time) => [.. time?.Columns ?? [], .. Divisor is null ? [] : new[] { Divisor.Index }];

    /// <summary>A first pass, as far as it takes to learn how the cells are written.</summary>
    private void Survey()
    {
        foreach (var row in Table.Rows.TakeWhile(_ => !(Value.IsSettled && Divisor?.IsSettled != false && Time?.IsSettled != false)))
        {
            if (Time?.IsSettled == false && !Time.Survey(row))
                continue;
            Value.Survey(row);
            Divisor?.Survey(row);
        }

        Time?.Decide(Notes);
        Value.Decide(Time?.Place.Column);
        Divisor?.Decide(Time?.Place.Column);
    }
}

using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>The columns that a data block means, after a first pass to learn how their cells are written.</summary>
internal sealed class ChosenColumns
{
    public ChosenColumns(SourceTable table, Header header, SeriesSource source)
    {
        (Table, Header, IsPanel, Notes) = (table, header, source.PanelValue is not null, [.. header.Notes]);
        Divisor = source.DivideBy is null ? null : new NumberColumn(table, header.Find(source.DivideBy, "divide_by"), source, Notes, Doubts);
        if (source.Column?.AsSpan().ContainsAny('*', '?') == true
            && header.Matching(source.Column, Taken(TimeBesides(null, source.Time))) is { Count: > 0 } matches)
            throw new ColumnPatternException(source.Column, matches);

        (int Column, string Name)? named = source.Column is null ? null : header.Find(source.Column, "column");
        var time = TimeBesides(named?.Column, source.Time);
        var index = named?.Column ?? header.OnlyColumnBesides(Taken(time));
        Value = new NumberColumn(table, (index, named?.Name ?? header[index]), source, Notes, Doubts);
        Width = new RowWidth(table, header, Math.Max(index, Divisor?.Index ?? 0), time?.Column);
        Time = time is null ? null : new PeriodColumn(table, time, header[time.Column] is { Length: > 0 } own ? own : $"{time.Column + 1}", source);
        if (Time is null && (source.From ?? source.To) is not null)
            throw new SettingException(
                source.From is null ? "to" : "from", $"needs a column of periods, and none was found in {table.Name}. Name it with 'time'.");

        Survey();
        if (!header[index].Equals(Value.Name, StringComparison.OrdinalIgnoreCase))
            Notes.Add($"{Wording.Quote(Value.Name)} is column {index + 1}, which is headed {Wording.Quote(header.FullName(index))}.");
    }

    public SourceTable Table { get; }

    public Header Header { get; }

    public bool IsPanel { get; }

    public NumberColumn Value { get; }

    public NumberColumn? Divisor { get; }

    public PeriodColumn? Time { get; }

    public RowWidth Width { get; }

    /// <summary>What was skipped or assumed so far.</summary>
    public List<string> Notes { get; }

    /// <summary>Signs that the numbers are not what was meant.</summary>
    public List<string> Doubts { get; } = [];

    public string Name => Divisor is null ? Value.Name : $"{Value.Name} / {Divisor.Name}";

    /// <summary>From the first row of data on.</summary>
    public IEnumerable<Row> Rows => Table.Rows.SkipWhile(row => row.Line < Header.Body[0].Line);

    /// <summary>The value over its divisor; NaN if either is missing.</summary>
    public double Read(Row row)
    {
        var value = Value.Read(row);
        if (Divisor is null)
            return value;
        var divisor = Divisor.Read(row);
        return divisor != 0
            ? value / divisor
            : throw Table.Error(row.Line, $"cannot divide by the 0 in column {Wording.Quote(Divisor.Name)}. If 0 means missing, set 'missing: [0]'.");
    }

    private TimeColumn? TimeBesides(int? value, string? name) => name switch
    {
        null => Header.TimeColumns.Guess(value, Divisor?.Index),
        "none" => null,
        _ when IsPanel => new TimeColumn(Header.Find(name, "time").Column),
        _ => Header.TimeColumns.At(Header.Find(name, "time").Column, value, Divisor?.Index),
    };

    private int[] Taken(TimeColumn? time) => [.. time?.Columns ?? [], .. Divisor is null ? [] : new[] { Divisor.Index }];

    private void Survey()
    {
        foreach (var row in Rows.TakeWhile(_ => !(Value.IsSettled && Divisor?.IsSettled != false && Time?.IsSettled != false)))
        {
            if (Time?.IsSettled == false && !Time.Survey(row))
                continue;
            Value.Survey(row);
            Divisor?.Survey(row);
        }

        Time?.Decide(Notes);
        Value.Decide(Header, Time?.Place.Column);
        Divisor?.Decide(Header, Time?.Place.Column);
    }
}

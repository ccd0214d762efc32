using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>Reads rows that have periods. Notes may stand among them, since a row that was lost shows up as a gap.</summary>
internal sealed class DatedScanner(ChosenColumns columns, PeriodColumn time) : RowScanner(columns)
{
    private readonly List<Observation> _rows = new(columns.Table.MostRows);

    /// <summary>Stands if the frequency of <c>from</c> or <c>to</c> never comes.</summary>
    private InputException? _ifNoneWanted;

    /// <summary>The line of what may be another table's header, until a row of data tells.</summary>
    private int? _secondHeader;

    protected override List<Observation> ReadRows()
    {
        // What was taken for units may be a mistyped first row.
        if (Header.LastSubheading is { } units && IsMistyped(units))
            throw time.Unreadable(units);
        foreach (var row in Columns.Rows)
        {
            if (!row.IsBlank && !Read(row))
                break;
        }

        return _ifNoneWanted is not null ? throw _ifNoneWanted
            : _rows.Count > 0 ? _rows
            : throw (time.First is null ? time.Unreadable(Header.Body[0]) : time.NoneLeft());
    }

    private static bool StartsWithPeriod(string text) =>
        text.Split([',', ';', '\t', '|'], 3) is [var period, var number, ..] && DateText.Parse(period) is not null && NumberText.IsNumber(number.Trim());

    /// <summary>False if the rest of the table is of no interest.</summary>
    private bool Read(Row row)
    {
        var period = time.TryRead(row);
        if (period is null && !Columns.IsPanel && time.FinerKindWanted is { } wanted && time.KindIn(row) is { } kind)
        {
            // Statistical offices list years, then quarters, then months, in one column.
            _ifNoneWanted = kind == wanted ? null : _ifNoneWanted ?? time.Unreadable(row);
            if (kind != wanted)
                return true;
            Columns.Notes.Add($"Skipped the rows above {Table.RowWord} {row.Line}, which have another frequency than 'from' or 'to'.");
            _rows.Clear();
            time.Restart();
            period = time.TryRead(row);
        }

        // A footnote's number would pass for a year.
        if (period is { IsDate: false } && time.First?.IsDate == true && !Value.HoldsNumber(row))
            period = null;
        if (_secondHeader is { } line && (period is null ? Value.HoldsNumber(row) : !Value.HoldsText(row)) && !time.Follows(period))
            return Stop($"Stopped at {Table.RowWord} {line}, where another table starts. To read that one, set 'header: {line}'.");
        if (period is not { } read)
            return PassOver(row);

        RequireUnbrokenData();
        Columns.Width.Require(row);
        if (time.Admit(read))
            _rows.Add(new Observation(row.Line, read.Number, Columns.Read(row)));
        _secondHeader = null;
        return true;
    }

    /// <summary>A row with no period is a note, a total or another table's header; or else it is a slip, and an error.</summary>
    private bool PassOver(Row row)
    {
        // A mere title may announce the frequency that is wanted.
        var hasValue = Value.HoldsNumber(row) || IsMistyped(row);
        if (!Columns.IsPanel && (hasValue || time.FinerKindWanted is null) && time.HasReachedEnd)
            return Stop($"Stopped at {Table.RowWord} {row.Line}, {Wording.Quote(row.Text)}, which is no period and lies beyond '{time.EndKey}'.");
        if (hasValue)
        {
            var text = time.Place.TextIn(row);
            var isLabel = IsTotal(text) || (!Columns.IsPanel && text is [var initial, ..] && !char.IsAsciiDigit(initial) && !Cell.MayBeMistyped(text));
            Skip(row, isLabel || IsBelowTheData ? time.Unreadable(row) : throw time.Unreadable(row));
            return true;
        }

        if (Header.Fields > 1 && row.Filled == 1 && StartsWithPeriod(row[0]))
            throw Table.Error(row.Line, $"{Wording.Quote(row[0])} is not divided into fields as the header is. Is its separator another?");
        var otherNames = OtherNames(row);
        if (!Columns.IsPanel && time.First is not null && Value.HoldsText(row) && (row.Filled == Header.Count || otherNames is not null))
            _secondHeader = row.Line;
        Skip(row, otherNames);
        return true;
    }

    /// <summary>Under a header that moves or renames a column, the periods may carry on while the numbers are another series'.</summary>
    private InputException? OtherNames(Row row)
    {
        var headsTime = row[time.Place.Column] is { Length: > 0 } name && (TimeColumn.IsNamedLikeTime(name) || Header.Repeats(row, time.Place.Column));
        NumberColumn[] numbers = Columns.Divisor is { } divisor ? [Value, divisor] : [Value];
        var renamed = numbers.Where(one => headsTime && one.HoldsText(row) && !Header.Repeats(row, one.Index)).Select(one => one.Index);
        var moved = numbers.Select(one => one.Index).Concat(time.Place.Columns).Where(column => Header.Moves(row, column));
        return renamed.Concat(moved).Select(column => Table.Error(
            row.Line,
            $"this header has {Wording.Quote(row[column])} where the first has {Wording.Quote(Header[column])}. " +
            "If the rows below carry on the same columns, remove it. Otherwise move them to a file of their own.")).FirstOrDefault();
    }

    private bool IsMistyped(Row row) =>
        Cell.MayBeMistyped(time.Place.TextIn(row)) && Cell.MayBeMistyped(row[Value.Index]) && char.IsAsciiDigit(row[Value.Index].TrimStart('-')[0]);

    private bool Stop(string note)
    {
        Columns.Notes.Add(note);
        return false;
    }
}

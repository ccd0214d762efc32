using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Columns;

/// <summary>Reads rows that have periods. Notes may stand among them, since a row that was lost shows up as a gap.</summary>
internal sealed class DatedRows(ChosenColumns columns, PeriodColumn time)
{
    private readonly FoundTable _table = columns.Table;
    private readonly NumberColumn _value = columns.Value;
    private readonly Interruptions _interruptions = new(columns.Table);
    private readonly Skipped _otherFrequency = new(columns.Table.RowWord, "of another frequency");

    private enum RowKind
    {
        Data,
        OtherFrequency,

        /// <summary>A note, a total or a header; or else a slip, and an error.</summary>
        NoPeriod,

        /// <summary>It has no period, but all that <c>from</c> and <c>to</c> ask for has been read.</summary>
        BeyondTheEnd,

        /// <summary>Data under a second header, whose periods do not carry on.</summary>
        OtherTable,
    }

    /// <returns>At least one.</returns>
    public List<Observation> Read()
    {
        // What was taken for units may be a mistyped first row.
        if (_table.Subheading is { } units && IsMistyped(units))
            throw time.Unreadable(units);
        if (!columns.IsPanel)
            time.Kind = Frequencies.Choose(_table, time, _value.HoldsNumber);

        var rows = ReadToTheEnd();
        columns.Notes.AddRange([.. time.Notes, .. _otherFrequency.Notes, .. _interruptions.Notes]);
        return rows.Count > 0 ? rows : throw (time.First is null ? time.Unreadable(_table.Sample[0]) : time.NoneLeft());
    }

    private static bool StartsWithPeriod(string text) =>
        text.Split([',', ';', '\t', '|'], 3) is [var period, var number, ..] && DateText.Parse(period) is not null
            && NumberText.IsNumber(number.Trim());

    private List<Observation> ReadToTheEnd()
    {
        var rows = new List<Observation>(_table.MostRows);
        int? headerSinceData = null;
        foreach (var row in _table.Rows)
        {
            var period = PeriodIn(row);
            if (period is null && row.IsBlank)
                continue;
            switch (KindOf(row, period, isUnderHeader: headerSinceData is not null))
            {
                case RowKind.Data:
                    _interruptions.RequireThatDataMayFollow();
                    columns.Width.Require(row);
                    if (time.Admit(period!.Value))
                        rows.Add(new Observation(row.Line, period.Value.Number, columns.Read(row)));
                    headerSinceData = null;
                    break;
                case RowKind.OtherFrequency:
                    _otherFrequency.Add(row);
                    break;
                case RowKind.NoPeriod:
                    PassOver(row);
                    headerSinceData = MayBeHeader(row) ? row.Line : headerSinceData;
                    break;
                case RowKind.BeyondTheEnd:
                    columns.Notes.Add(
                        $"Stopped at {_table.RowWord} {row.Line}, {Wording.Quote(row.Text)}, which is no period and "
                        + $"lies beyond '{time.EndKey}'.");
                    return rows;
                default:
                    columns.Notes.Add($"Stopped at {_table.RowWord} {headerSinceData}, where another table starts. "
                        + $"To read that one, set 'header: {headerSinceData}'.");
                    return rows;
            }
        }

        return rows;
    }

    /// <summary>A footnote may start with its number, or with the period that it is about.</summary>
    private Period? PeriodIn(Row row) => time.Read(row) switch
    {
        null => null,
        ({ IsDate: false }, _) when time.First?.IsDate == true && !_value.HoldsNumber(row) => null,
        (_, IsFlagged: true) when _value.HoldsText(row) => null,
        var (period, _) => period,
    };

    private RowKind KindOf(Row row, Period? period, bool isUnderHeader)
    {
        var wanted = period is { } own && time.IsOfItsKind(own) ? period : null;
        if (wanted is null && period is { } other && !columns.IsPanel && Frequencies.MaySkip(other, time))
            return RowKind.OtherFrequency;
        if (isUnderHeader && (wanted is null ? _value.HoldsNumber(row) : !_value.HoldsText(row)) && !time.Follows(wanted))
            return RowKind.OtherTable;
        return wanted is not null ? RowKind.Data
            : !columns.IsPanel && time.HasReachedEnd ? RowKind.BeyondTheEnd
            : RowKind.NoPeriod;
    }

    private void PassOver(Row row)
    {
        if (_value.HoldsNumber(row) || IsMistyped(row))
        {
            var text = time.Place.TextIn(row);
            var isWords = text is [var initial, ..] && !char.IsAsciiDigit(initial) && !Cell.MayBeMistyped(text);
            var isLabel = Cell.IsTotal(text) || (!columns.IsPanel && isWords);
            var fault = time.Unreadable(row);
            _interruptions.AddEnding(row, isLabel || _interruptions.FaultIfDataFollow is not null ? fault : throw fault);
        }
        else if (_table.Header.Fields > 1 && row.Filled == 1 && StartsWithPeriod(row[0]))
        {
            throw _table.Error(
                row.Line, $"{Wording.Quote(row[0])} is not divided into fields as the header is. Is its separator another?");
        }
        else if (OtherNames(row) is { } fault)
        {
            _interruptions.AddEnding(row, fault);
        }
        else
        {
            _interruptions.AddRemark(row);
        }
    }

    private bool MayBeHeader(Row row) =>
        !columns.IsPanel && time.First is not null && _value.HoldsText(row) && !IsMistyped(row)
        && (row.Filled == _table.Header.Count || OtherNames(row) is not null);

    /// <summary>
    /// Under a header that moves or renames a column, the periods may carry on while the numbers are another series'.
    /// </summary>
    private InputException? OtherNames(Row row)
    {
        var header = _table.Header;
        var headsTime = row[time.Place.Column] is { Length: > 0 } name
            && (TimeNames.IsTime(name) || header.Repeats(row, time.Place.Column));
        NumberColumn[] numbers = columns.Divisor is { } divisor ? [_value, divisor] : [_value];
        var renamed = numbers.Where(one => headsTime && one.HoldsText(row) && !header.Repeats(row, one.Index))
            .Select(one => one.Index);
        var moved = columns.Numbers.Concat(time.Place.Columns).Where(column => header.Moves(row, column));
        return renamed.Concat(moved).Select(column => RowWidth.OtherHeader(_table, row, column)).FirstOrDefault();
    }

    private bool IsMistyped(Row row) => Cell.MayBeMistyped(time.Place.TextIn(row)) && Cell.MayBeMistyped(row[_value.Index])
        && char.IsAsciiDigit(row[_value.Index].TrimStart('-')[0]);
}

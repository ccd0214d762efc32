using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>Reads the numbers of one column, which must all be written in one way.</summary>
internal sealed class NumberColumn
{
    private readonly SourceTable _table;
    private readonly SeriesSource _source;
    private readonly List<string> _notes, _doubts;
    private readonly DecimalSurvey _survey = new();
    private readonly HashSet<string> _missingTexts;
    private readonly HashSet<double> _missingNumbers;
    private DecimalMark _mark;
    private (string Unit, string Text, int Line)? _first;
    private bool _hasNotedBrackets, _hasMetCode;

    public NumberColumn(SourceTable table, (int Index, string Name) column, SeriesSource source, List<string> notes, List<string> doubts)
    {
        (_table, (Index, Name), _source, _notes, _doubts) = (table, column, source, notes, doubts);
        _missingTexts = new([.. Cell.UsualMissing, .. source.Missing ?? []], StringComparer.OrdinalIgnoreCase);
        _missingNumbers = [.. (source.Missing ?? []).Select(text => NumberText.Parse(text, DecimalMark.Point)?.Value).OfType<double>()];
    }

    public int Index { get; }

    public string Name { get; }

    public bool IsSettled => _source.Decimal is not null || _survey.Shown is not null;

    public bool HoldsNumber(Row row) => !_missingTexts.Contains(row[Index]) && NumberText.IsNumber(row[Index]);

    public bool HoldsText(Row row) => !_missingTexts.Contains(row[Index]) && !NumberText.IsNumber(row[Index]);

    public void Survey(Row row)
    {
        if (!IsSettled && !_missingTexts.Contains(row[Index]))
            _survey.Add(row, Index);
    }

    /// <summary>Ends the survey.</summary>
    public void Decide(Header header, int? timeColumn) => _mark = _source.Decimal ?? _survey.Decide(_table, () =>
    {
        var marks = Enumerable.Range(0, header.Count).Where(column => column != timeColumn && !TimeColumn.IsNamedLikeTime(header[column])).Select(column =>
        {
            var other = new DecimalSurvey();
            header.Body.ForEach(row => other.Add(row, column));
            return other.Shown;
        });
        return marks.OfType<DecimalMark>().Distinct().ToList() is [var only] ? only : null;
    }, _doubts);

    /// <summary>NaN where the value is missing.</summary>
    public double Read(Row row)
    {
        var (text, storage) = (row[Index], row.Storage(Index));
        if (_missingTexts.Contains(text))
            return double.NaN;
        if (NumberText.Parse(text, storage == Stored.AsText ? _mark : DecimalMark.Point) is not { } number)
            throw Unreadable(row);
        if (_missingNumbers.Contains(number.Value))
            return double.NaN;
        if (number.Value != 0)
            RequireOneUnit(row, number, storage);
        if (number.IsBracketed && !_hasNotedBrackets)
            _notes.Add($"Numbers in brackets were read as negative, such as {Wording.Quote(text)} on {_table.RowWord} {row.Line}.");
        _hasNotedBrackets |= number.IsBracketed;
        if (number.Value is -99.99 or -999 or -999.9 or -999.99 or -9999 or -99999 && !_hasMetCode)
        {
            _hasMetCode = true;
            _doubts.Add($"{number.Value} in column {Wording.Quote(Name)} on {_table.RowWord} {row.Line} was read as a number. " +
                $"If it means missing, set 'missing: [{number.Value}]'.");
        }

        return number.Value;
    }

    public InputException Unreadable(Row row)
    {
        var problem = NumberText.IsNumber(row[Index])
            ? $"is not written with a decimal {(_mark == DecimalMark.Point ? "point" : "comma")}, as " +
              (_source.Decimal is null ? "other numbers there are. Correct it." : "'decimal' says that it is.")
            : "is not a finite number. If it means missing, list it under 'missing'.";
        return _table.Error(row.Line, $"{Wording.Quote(row[Index])} in column {Wording.Quote(Name)} {problem}");
    }

    private void RequireOneUnit(Row row, WrittenNumber number, Stored storage)
    {
        if (_first is not var (unit, text, line))
        {
            _first = (number.Unit, row[Index], row.Line);
            if (number.Unit == "%")
                _notes.Add($"Percentages were read as written: {Wording.Quote(row[Index])} is {number.Value}.");
            else if (storage == Stored.AsFraction)
                _notes.Add($"Percentages were read as the workbook stores them: {100 * number.Value:G6}% is {number.Value}.");
        }
        else if (unit != number.Unit && (unit == "%" || number.Unit == "%" || (unit != "" && number.Unit != "")))
        {
            throw _table.Error(
                row.Line,
                $"{Wording.Quote(row[Index])} in column {Wording.Quote(Name)} is not in the unit of {Wording.Quote(text)} on {_table.RowWord} {line}.");
        }
        else if (unit == "" && number.Unit != "")
        {
            _first = (number.Unit, row[Index], row.Line);
        }
    }
}

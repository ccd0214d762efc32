using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Columns;

/// <summary>Reads the numbers of one column, which must all be written in one way.</summary>
internal sealed class NumberColumn
{
    private static readonly float[] SuspectCodes = [-99.99f, -999, -999.9f, -999.99f, -9999, -99999];

    private readonly FoundTable _table;
    private readonly SeriesSource _source;
    private readonly List<string> _notes, _doubts;
    private readonly DecimalSurvey _survey = new();
    private readonly HashSet<string> _missingTexts;
    private readonly HashSet<double> _missingNumbers;
    private DecimalMark _mark;
    private (string Unit, string Text, int Line)? _first;
    private bool _hasNotedBrackets, _hasMetCode, _hasMetFlag, _hasMetPlainCode, _isStored;
    private string? _firstLabelled;

    public NumberColumn(
        FoundTable table, (int Index, string Name) column, SeriesSource source, List<string> notes, List<string> doubts)
    {
        (_table, (Index, Name), _source, _notes, _doubts) = (table, column, source, notes, doubts);
        _missingTexts = new([.. Cell.UsualMissing, .. source.Missing ?? []], StringComparer.OrdinalIgnoreCase);

        // Stata and Parquet may keep a code such as -99.99 in single precision.
        var codes = (source.Missing ?? []).Select(text => NumberText.Parse(text, DecimalMark.Point)).OfType<WrittenNumber>();
        _missingNumbers = [.. codes.Where(code => !code.IsFlagged).SelectMany(code => new[] { code.Value, (float)code.Value })];
    }

    public int Index { get; }

    public string Name { get; }

    public bool IsSettled => _source.Decimal is not null || _survey.Shown is not null || _isStored;

    public bool HoldsNumber(Row row) => !MeansMissing(row[Index]) && NumberText.IsNumber(row[Index]);

    public bool HoldsText(Row row) => !MeansMissing(row[Index]) && !NumberText.IsNumber(row[Index]);

    public void Survey(Row row)
    {
        // A workbook may mix text with numbers in one column, but a file that declares its columns cannot.
        _isStored = _table.IsDeclared && row.Storage(Index) != Stored.AsText;
        if (!IsSettled && !MeansMissing(row[Index]))
            _survey.Add(row, Index);
    }

    /// <summary>Ends the survey.</summary>
    public void Decide(int? timeColumn)
    {
        var others = Enumerable.Range(0, _table.Header.Count)
            .Where(column => column != timeColumn && !TimeNames.IsTime(_table.Header[column]));
        _mark = _source.Decimal ?? _survey.Decide(_table, () => _table.MarkShownIn(others), _doubts);
    }

    /// <summary>What was taken for a row of units may be a first value with a slip in it.</summary>
    public void RefuseSlip(Row row)
    {
        if (!row[Index].Equals(Name, StringComparison.OrdinalIgnoreCase) && Cell.MayBeMistyped(row[Index]))
            Read(row);
    }

    /// <summary>NaN where the value is missing.</summary>
    public double Read(Row row)
    {
        var (text, storage) = (row[Index], row.Storage(Index));
        if (MeansMissing(text))
            return double.NaN;
        if (NumberText.Parse(text, storage == Stored.AsText ? _mark : DecimalMark.Point) is not { } number)
            throw Unreadable(row);
        if (_missingNumbers.Count > 0 && _missingNumbers.Contains(number.Value))
            return double.NaN;
        if (number.Value != 0)
            RequireOneUnit(row, number, storage);
        if (number.IsBracketed && !_hasNotedBrackets)
            _notes.Add($"Numbers in brackets were read as negative, such as {Wording.Quote(text)} on {_table.RowWord} "
                + $"{row.Line}.");
        _hasNotedBrackets |= number.IsBracketed;
        if (number.IsFlagged || _hasMetFlag)
            NoteFlag(row, number);
        if (storage == Stored.AsCode)
            NoteLabel(row);
        if (number.Value < 0 && !_hasMetCode && Array.IndexOf(SuspectCodes, (float)number.Value) >= 0)
        {
            _hasMetCode = true;
            _doubts.Add($"{(float)number.Value} in column {Wording.Quote(Name)} on {_table.RowWord} {row.Line} was "
                + $"read as a number. If it means missing, set 'missing: [{(float)number.Value}]'.");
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

    private bool MeansMissing(string text) => _missingTexts.Contains(text) || Cell.IsFlaggedMissing(text);

    private void NoteFlag(Row row, WrittenNumber number)
    {
        // Beside £1.20, the p of 95p is no flag.
        if (_first is { Unit: not ("" or "%") } first && (number.IsFlagged ? number.Unit != first.Unit : first.Line == row.Line))
            throw _table.Error(
                row.Line,
                $"column {Wording.Quote(Name)} mixes currency signs with letters after numbers. Write all in one unit.");
        if (!_hasMetFlag)
            _notes.Add($"Status flags were ignored, and their numbers kept, as in {Wording.Quote(row[Index])} on "
                + $"{_table.RowWord} {row.Line}.");
        _hasMetFlag = true;
    }

    /// <summary>Where only some numbers have labels, those tend to be codes for no answer.</summary>
    private void NoteLabel(Row row)
    {
        var wasMixed = _hasMetPlainCode && _firstLabelled is not null;
        var label = row.Label(Index);
        _hasMetPlainCode |= label is null;
        if (label is not null && _firstLabelled is null)
        {
            _firstLabelled = $"{row[Index]} for {Wording.Quote(label)}";
            _notes.Add($"Column {Wording.Quote(Name)} has value labels. Its numbers were read, such as {_firstLabelled}.");
        }

        if (!wasMixed && _hasMetPlainCode && _firstLabelled is not null)
        {
            _doubts.Add($"Only some values of {Wording.Quote(Name)} have labels, such as {_firstLabelled}. "
                + "They were read as numbers. If they mean missing, list them under 'missing'.");
        }
    }

    private void RequireOneUnit(Row row, WrittenNumber number, Stored storage)
    {
        if (_first is not var (unit, text, line))
        {
            _first = (number.Unit, row[Index], row.Line);
            if (number.Unit == "%")
                _notes.Add($"Percentages were read as written: {Wording.Quote(row[Index])} is {number.Value}.");
            else if (storage == Stored.AsFraction)
                _notes.Add($"Percentages were read as the workbook stores them: {100 * number.Value:G6}% is "
                    + $"{number.Value}.");
        }
        else if (unit != number.Unit && (unit == "%" || number.Unit == "%" || (unit != "" && number.Unit != "")))
        {
            throw _table.Error(
                row.Line,
                $"{Wording.Quote(row[Index])} in column {Wording.Quote(Name)} is not in the unit of "
                + $"{Wording.Quote(text)} on {_table.RowWord} {line}.");
        }
        else if (unit == "" && number.Unit != "")
        {
            _first = (number.Unit, row[Index], row.Line);
        }
    }
}

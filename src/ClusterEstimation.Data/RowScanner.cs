using System.Globalization;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>Goes through a file once, applying every key of a data block but <c>transform</c>.</summary>
internal sealed class RowScanner
{
    private static readonly string[] UsualMissing = ["", ".", "..", "NA", "#N/A", "NaN"];

    private readonly CsvRows _file;
    private readonly Header _header;
    private readonly bool _isPanel;
    private readonly int _column;
    private readonly int? _time;
    private readonly int? _divisor;
    private readonly Period? _from;
    private readonly Period? _to;
    private readonly HashSet<string> _missingTexts;
    private readonly HashSet<double> _missingNumbers;

    /// <summary>Reads the header, and leaves the file on its first row of data.</summary>
    public RowScanner(CsvRows file, SeriesSource source)
    {
        (_file, _isPanel) = (file, source.PanelValue is not null);
        _missingTexts = new([.. UsualMissing, .. source.Missing ?? []], StringComparer.OrdinalIgnoreCase);
        _missingNumbers = [.. _missingTexts.Select(ParseNumber).OfType<double>()];
        _header = ReadHeader(file, source);

        _divisor = source.DivideBy is null ? null : _header.Find(source.DivideBy, "divide_by");
        int? TimeBesides(int? column) => source.Time switch
        {
            null => _header.GuessTime(file[0], column, _divisor),
            "none" => null,
            var name => _header.Find(name, "time"),
        };

        if (source.Column is { } pattern && _header.Matching(pattern, TimeBesides(null), _divisor) is { Count: > 0 } matches)
            throw new ColumnPatternException(pattern, matches);
        int? named = source.Column is null ? null : _header.Find(source.Column, "column");
        _time = TimeBesides(named);
        _column = named ?? _header.OnlyColumnBesides(_time, _divisor);
        (_from, _to) = (ParseBound(source.From, "from"), ParseBound(source.To, "to"));
    }

    public bool HasPeriods => _time is not null;

    /// <summary>The column's name, with its divisor if it has one.</summary>
    public string Name => _divisor is { } divisor ? $"{_header[_column]} / {_header[divisor]}" : _header[_column];

    public List<Observation> Scan()
    {
        var rows = new List<Observation>();
        Period? first = null;
        Period last = default;
        do
        {
            // Where rows have periods, a missing row shows up as a gap.
            if (HasPeriods && _file.IsBlank)
                continue;
            if (!_file.IsBlankFrom(_header.Count))
                throw _file.Error($"this row has {_file.Count} fields, but the header has {_header.Count}. Do its numbers contain commas?");

            if (_isPanel && _time is { } unit && Period.Parse(_file[unit]) is null && double.IsNaN(ReadValue()))
                continue;
            last = _time is { } time ? ReadPeriod(time, first) : default;
            first ??= last;
            if (!(Compare(last, _from, "from") < 0 || Compare(last, _to, "to") > 0))
                rows.Add(new Observation(_file.Line, last, ReadValue()));
        }
        while (_file.Read());

        return rows.Count > 0
            ? rows
            : throw new SettingException(_from is null ? "to" : "from", $"no row is left: the periods in {_file.Path} run from {first} to {last}.");
    }

    private static double? ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    private static Header ReadHeader(CsvRows file, SeriesSource source)
    {
        void NextFilledRow(string otherwise)
        {
            do
            {
                if (!file.Read())
                    throw new InputException($"{file.Path}: {otherwise}");
            }
            while (file.IsBlank);
        }

        NextFilledRow("the file is empty.");
        string[] names = [.. Enumerable.Range(0, file.Count).Select(column => file[column])];

        // Without its unnamed columns at the right, the header shows up a number that was split at a comma.
        names = names[..(Array.FindLastIndex(names, name => name != "") + 1)];
        if (source.Column is null && ParseNumber(names[^1]) is not null)
        {
            return names.Length == 1
                ? new Header(file.Path, ["y"])
                : throw file.Error("expected column names here. Add a header row, or set 'column' if these are the names.");
        }

        NextFilledRow("the file has a header but no rows.");
        return new Header(file.Path, names);
    }

    private Period? ParseBound(string? text, string key)
    {
        if (text is null)
            return null;
        if (!HasPeriods)
            throw new SettingException(key, $"needs a column of periods, and none was found in {_file.Path}. Name it with 'time'.");
        return Period.Parse(text) ?? throw new SettingException(key, $"expected a period such as {Period.Forms}, not {Wording.Quote(text)}.");
    }

    private int Compare(Period period, Period? bound, string key) => bound switch
    {
        null => 0,
        { } limit when limit.Kind == period.Kind || (limit.IsDate && period.IsDate) => period.CompareWith(limit),
        _ => throw new SettingException(key, $"{bound} cannot be compared with the periods in {_file.Path}, such as {period}."),
    };

    private Period ReadPeriod(int column, Period? first)
    {
        var period = Period.Parse(_file[column]) ?? throw _file.Error(
            $"{Wording.Quote(_file[column])} in {(_isPanel ? "" : "the time ")}column {Wording.Quote(_header[column])} is not a period such as " +
            $"{Period.Forms}. " +
            (_isPanel ? "Rewrite it." : "Rewrite it, or set 'time: none' to take the rows in file order."));
        return first is null || period.Kind == first.Value.Kind
            ? period
            : throw _file.Error($"the period {period} is not written like the first one, {first}.");
    }

    private double ReadValue()
    {
        var value = ReadNumber(_column);
        if (_divisor is not { } column)
            return value;
        var divisor = ReadNumber(column);
        return divisor != 0
            ? value / divisor
            : throw _file.Error($"cannot divide by the 0 in column {Wording.Quote(_header[column])}. If 0 means missing, set 'missing: [0]'.");
    }

    private double ReadNumber(int column)
    {
        var text = _file[column];
        if (ParseNumber(text) is { } number)
            return _missingNumbers.Contains(number) ? double.NaN : number;
        return _missingTexts.Contains(text)
            ? double.NaN
            : throw _file.Error(
                $"{Wording.Quote(text)} in column {Wording.Quote(_header[column])} is not a finite number. If it means missing, list it under 'missing'.");
    }
}

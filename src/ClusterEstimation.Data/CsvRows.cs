using System.Globalization;
using ClusterEstimation.Jobs;
using CsvHelper;
using CsvHelper.Configuration;

namespace ClusterEstimation.Data;

/// <summary>The rows of a CSV file as trimmed text, one at a time, each with the line that it starts on.</summary>
internal sealed class CsvRows : IDisposable
{
    private const int MaxFieldLength = 1 << 16;

    private readonly CsvParser _parser;

    public CsvRows(string path)
    {
        Path = path;

        // In a file of one column a blank line is a missing value, so the parser must not drop it.
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            IgnoreBlankLines = false,
            MaxFieldSize = MaxFieldLength,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = _ => throw Error("a quotation mark is out of place, or is never closed."),
        };
        _parser = new CsvParser(new StreamReader(path), configuration);
    }

    public string Path { get; }

    public int Line { get; private set; }

    public int Count => _parser.Count;

    public bool IsBlank => IsBlankFrom(0);

    public string this[int column] => column < Count ? _parser[column].Trim() : "";

    public bool Read()
    {
        Line = _parser.RawRow + 1;
        try
        {
            if (!_parser.Read())
                return false;

            // The parser checks only the fields that are asked for, and an open quote in another would swallow the rest of the file.
            if (_parser.RawRow > Line)
                _ = _parser.Record;
            return true;
        }
        catch (MaxFieldSizeException)
        {
            throw Error($"a field is longer than {MaxFieldLength:N0} characters. Is a quotation mark left open, or is this not a CSV file?");
        }
    }

    public bool IsBlankFrom(int column)
    {
        while (column < Count && this[column] == "")
            column++;
        return column >= Count;
    }

    public InputException Error(string problem) => Error(Line, problem);

    public InputException Error(int line, string problem) => new($"{Path}, line {line}: {problem}");

    public void Dispose() => _parser.Dispose();
}

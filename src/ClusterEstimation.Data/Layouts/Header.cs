using System.IO.Enumeration;
using System.Text.RegularExpressions;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>A table's column names, and which of them a data block means.</summary>
internal sealed partial class Header
{
    private readonly SourceTable _table;
    private readonly Layout _layout;
    private readonly string[] _names;
    private readonly List<string> _notes = [];

    /// <summary>The headings that touch the names, above and below. Above them, a row that starts in the first column is a title or a label's value.</summary>
    private readonly List<Row> _upper = [];
    private readonly List<Row> _lower = [];

    public Header(SourceTable table, int? headerLine)
    {
        (_table, _layout) = (table, new Layout(table, headerLine));
        if (_layout.NamesRow is not { } index)
        {
            _names = NamesForNone();
            Fields = Body[0].Count;
            _notes.Add($"There is no header, so {table.RowWord} {Body[0].Line} was read as data. If it is a name, set 'header: {Body[0].Line}'.");
            return;
        }

        var row = _layout.Headings[index];
        _names = [.. Enumerable.Range(0, row.Filled).Select(column => Tidy(column == 0 ? row[0].TrimStart('#') : row[column]))];
        Fields = row.Count;

        // R writes no name, and no separator either, above its row labels. After a comma, a number that was split looks the same.
        if (table.Separator is not (null or Separator.Comma) && Body.TrueForAll(one => one.Count == row.Count + 1 && one[row.Count] != "")
            && TimeColumn.RunsOneWay(Body.Select(one => one[0])))
        {
            (_names, Fields) = (["", .. _names], Fields + 1);
            _notes.Add("The header is one name short, so the first column was taken for row labels.");
        }

        foreach (var (other, heading) in _layout.Headings.Index().Where(one => _layout.BlankRowsBelow(one.Index) == _layout.BlankRowsBelow(index)))
        {
            if (other > index || (other < index && (heading[0] == "" || _layout.Fit(other) == _layout.Fit(index))))
                (other > index ? _lower : _upper).Add(heading);
        }

        NoteSkipped(_layout.Headings[..index], "above the header");
        NoteSkipped(_layout.Headings[(index + 1)..], "under the header");
    }

    /// <summary>Up to the last column with a name.</summary>
    public int Count => _names.Length;

    /// <summary>The header's fields, with any empty ones at its end.</summary>
    public int Fields { get; }

    public string TableName => _table.Name;

    public List<Row> Body => _layout.Body;

    /// <summary>The row just above the data, if it is not the names: units, or else a first value that is mistyped.</summary>
    public Row? LastSubheading => _layout.Headings.Skip((_layout.NamesRow ?? 0) + 1).LastOrDefault(row => !row.IsBlank);

    public IReadOnlyList<string> Notes => _notes;

    public TimeColumnFinder TimeColumns => field ??= new(this);

    private ILookup<string, int> ByName => field ??= Enumerable.Range(0, Count).ToLookup(column => _names[column], StringComparer.OrdinalIgnoreCase);

    private ILookup<string, int> ByOtherName => field ??= OtherNames().Where(other => other.Name != this[other.Column])
        .ToLookup(other => other.Name, other => other.Column, StringComparer.OrdinalIgnoreCase);

    public string this[int column] => column < Count ? _names[column] : "";

    /// <summary>Finds a column by its exact name, or else in any letter case, or else by what another row of the header calls it.</summary>
    /// <param name="name">The name that the user wrote.</param>
    /// <param name="key">The key that they wrote it under.</param>
    /// <returns>The column, with the name as the job spells it, so that the file's spelling changes no result.</returns>
    public (int Column, string Name) Find(string name, string key)
    {
        var wanted = Tidy(name);
        List<int> found = [.. ByName[wanted].Where(column => _names[column] == wanted)];
        found = found.Count > 0 ? found : [.. ByName[wanted]];
        var matches = found.Union(ByOtherName[wanted]).ToList();
        return matches switch
        {
            [var only] => (only, wanted),
            [] => throw new SettingException(key, $"{_table.Name} has no column {Wording.Quote(name)}. {Advice(name)}"),
            _ => throw new SettingException(
                key, $"columns {matches[0] + 1} and {matches[1] + 1} of {_table.Name} are both named {Wording.Quote(name)}. " +
                (found.Count > 1 && FullName(found[0]) == FullName(found[1]) ? "Rename one."
                    : $"Give the {_table.RowWord} of the names with 'header', or all the headings, as in {Wording.Quote(FullName(matches[0]))}.")),
        };
    }

    /// <summary>Whether a later row has one of a column's headings in that column.</summary>
    public bool Repeats(Row row, int column) => Tidy(row[column]) is var name && ByName[name].Concat(ByOtherName[name]).Contains(column);

    /// <summary>Whether a later row, as wide as the header, has a column's name in another place.</summary>
    public bool Moves(Row row, int column) =>
        row.Filled == Count && !Repeats(row, column) && row.Cells.Any(cell => cell != "" && ByName[Tidy(cell)].Contains(column));

    /// <summary>A column's headings from the top down to its name, such as "Real Price".</summary>
    public string FullName(int column) =>
        string.Join(' ', _upper.Select(row => Tidy(row[column])).Append(this[column]).Where(part => part != ""));

    /// <summary>The names that a pattern with * or ? stands for; none if it is itself a column's name.</summary>
    public List<string> Matching(string pattern, int[] taken) =>
        pattern.AsSpan().ContainsAny('*', '?') && !_names.Contains(Tidy(pattern), StringComparer.OrdinalIgnoreCase)
            ? [.. Candidates(taken).Select(column => _names[column]).Where(name => FileSystemName.MatchesSimpleExpression(pattern, name))]
            : [];

    /// <summary>The column of numbers when the user names none: the only one left.</summary>
    public int OnlyColumnBesides(int[] taken) => Candidates(taken) switch
    {
        [var only] => only,
        [] when Enumerable.Range(0, Count).Where(column => !taken.Contains(column) && _names[column] != "").ToList() is [var only] => only,
        _ => throw new SettingException(
            "column", $"say which column of {_table.Name} to read. {Wording.List([.. _names.Where(name => name != "")], "columns")}"),
    };

    /// <summary>Whether a column has no name of the user's, as the row numbers that R and pandas write.</summary>
    public bool IsUnnamed(int column) =>
        this[column] == "" || (column <= 1 && MadeUpName().IsMatch(this[column]) && Count > 1 && TimeColumn.RunsOneWay(Body.Select(row => row[column])));

    private static string Tidy(string name) => Spaces().Replace(Invisible().Replace(name, ""), " ").Trim();

    /// <summary>Named columns, but for those of mere words.</summary>
    private List<int> Candidates(int[] taken) => [.. Enumerable.Range(0, Count).Where(column => !taken.Contains(column) && !IsUnnamed(column)
        && (Body.Exists(row => Cell.HasDigit(row[column])) || !Body.Exists(row => Cell.KindOf(row[column]) == CellKind.Text)))];

    private IEnumerable<(int Column, string Name)> OtherNames() => _upper.Concat(_lower)
        .SelectMany(row => row.Cells.Index().Where(cell => cell.Item != ""), (_, cell) => (cell.Index, Tidy(cell.Item)))
        .Concat(Enumerable.Range(0, Count).Select(column => (column, FullName(column))));

    private string Advice(string name) =>
        _layout.NamesRow is null ? "It has no header row."
        : Layout.ListsYears(_layout.Headings[_layout.NamesRow.Value]) ? "Its periods run across the columns; transpose it, so that each has a row."
        : Wording.Suggest(name, _names.Where(one => one != ""), "columns");

    private string[] NamesForNone() => _layout.Width switch
    {
        1 => ["y"],
        2 when Body.TrueForAll(row => DateText.Parse(row[0]) is { } date && date is { Shape: not DateShape.Whole } or { Year: >= 1000 }) => ["period", "y"],
        _ => throw _table.Error(Body[0].Line, $"expected column names here. Add a header row, or set 'header: {Body[0].Line}' if these are the names."),
    };

    private void NoteSkipped(List<Row> rows, string where)
    {
        var skipped = new Skipped(_table, where);
        rows.FindAll(row => !row.IsBlank).ForEach(skipped.Add);
        _notes.AddRange(skipped.Notes);
    }

    [GeneratedRegex(@"^(Unnamed: ?0(\.1)?|X|V1|\.\.\.1|index|rownames)$")]
    private static partial Regex MadeUpName();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"[\u200B\uFEFF]")]
    private static partial Regex Invisible();
}

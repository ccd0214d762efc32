using System.Text.RegularExpressions;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>A table's column names, with what the header's other rows call each column.</summary>
internal sealed partial class Header(SourceTable table, string[] names)
{
    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    private readonly string[] _names = Array.ConvertAll(names, Tidy);

    /// <summary>Up to the last column with a name.</summary>
    public int Count => _names.Length;

    /// <summary>The header's fields, with any empty ones at its end.</summary>
    public int Fields { get; init; } = names.Length;

    /// <summary>Whether the file has no header.</summary>
    public bool IsMadeUp { get; init; }

    /// <summary>The headings that touch the names from above.</summary>
    public List<Row> Upper { get; init; } = [];

    /// <summary>Those that touch them from below.</summary>
    public List<Row> Lower { get; init; } = [];

    /// <summary>Any other rows above the data that have something for several columns.</summary>
    public List<Row> Further { get; init; } = [];

    /// <summary>Each column's name, joined to a second heading where that is needed to tell the columns apart.</summary>
    public string[] DistinctNames => field ??= AreDistinct(_names) ? _names : Combined.FirstOrDefault(AreDistinct) ?? _names;

    /// <summary>Each way to name all the columns, the likeliest first.</summary>
    public IEnumerable<string[]> Namings => [DistinctNames, .. Upper.Union(Lower).Union(Further).Select(CellsOf)];

    /// <summary>The names joined to each other heading, in either order.</summary>
    private IEnumerable<string[]> Combined =>
        Upper.AsEnumerable().Reverse().Select(row => Joined(Spread(row), _names))
            .Concat(Lower.Select(row => Joined(_names, CellsOf(row))))
            .Concat(Further.AsEnumerable().Reverse().Select(row => Joined(Spread(row), _names)))
            .Concat(Upper.Select(row => Joined(_names, Spread(row))))
            .Concat(Lower.Select(row => Joined(CellsOf(row), _names)));

    private ILookup<string, int> ByName => field ??= Lookup([_names]);

    private ILookup<string, int> ByOtherName => field ??= Upper.Concat(Lower)
        .SelectMany(row => row.Cells.Index().Where(cell => cell.Item != ""), (_, cell) => (cell.Index, Name: Tidy(cell.Item)))
        .Concat(Enumerable.Range(0, Count).Select(column => (Index: column, Name: FullName(column))))
        .Where(other => other.Name != this[other.Index])
        .ToLookup(other => other.Name, other => other.Index, AnyCase);

    private ILookup<string, int> ByFurtherName => field ??= Lookup(Combined.Concat(Further.Select(CellsOf)));

    public string this[int column] => column < Count ? _names[column] : "";

    public static string Tidy(string name) => Spaces().Replace(Invisible().Replace(name, ""), " ").Trim();

    public bool Has(string name) => Matches(Tidy(name)).Count > 0;

    /// <summary>Finds a column by its exact name, or else in any letter case, or else by what another row of the header calls it.</summary>
    /// <param name="name">The name that the user wrote.</param>
    /// <param name="key">The key that they wrote it under.</param>
    /// <returns>The column, with the name as the job spells it, so that the file's spelling changes no result.</returns>
    public (int Column, string Name) Find(string name, string key) => Matches(Tidy(name)) switch
    {
        [var only] => (only, Tidy(name)),
        [] => throw new SettingException(key, $"{table.Name} has no column {Wording.Quote(name)}. " +
            (IsMadeUp
                ? $"It has no header row. {Wording.List(_names, "columns")}"
                : Wording.Suggest(name, DistinctNames.Where(one => one != ""), "columns"))),
        var several => throw new SettingException(
            key, $"columns {several[0] + 1} and {several[1] + 1} of {table.Name} are both named {Wording.Quote(name)}. " +
            HowToTellApart(several[0], several[1])),
    };

    /// <summary>Whether a later row has one of a column's headings in that column.</summary>
    public bool Repeats(Row row, int column) => Tidy(row[column]) is var name && ByName[name].Concat(ByOtherName[name]).Contains(column);

    /// <summary>Whether a later row, as wide as the header, has a column's name in another place.</summary>
    public bool Moves(Row row, int column) =>
        row.Filled == Count && !Repeats(row, column) && row.Cells.Any(cell => cell != "" && ByName[Tidy(cell)].Contains(column));

    public bool IsName(string text) => text != "" && ByName.Contains(text);

    /// <summary>A column's headings from the top down to its name, such as "Real Price".</summary>
    public string FullName(int column) =>
        string.Join(' ', Upper.Select(row => Tidy(row[column])).Append(this[column]).Where(part => part != ""));

    private static bool AreDistinct(string[] names) =>
        names.Where(name => name != "").CountBy(name => name).All(name => name.Value == 1);

    private static string[] Joined(string[] first, string[] second) => [.. first.Zip(second, (a, b) => $"{a} {b}".Trim())];

    private static ILookup<string, int> Lookup(IEnumerable<string[]> namings) =>
        namings.SelectMany(naming => naming.Index()).ToLookup(name => name.Item, name => name.Index, AnyCase);

    private List<int> Matches(string wanted)
    {
        List<int> exact = [.. ByName[wanted].Where(column => _names[column] == wanted)];
        List<int> found = [.. (exact.Count > 0 ? exact : ByName[wanted]).Union(ByOtherName[wanted])];
        return found.Count > 0 ? found : [.. ByFurtherName[wanted].Distinct()];
    }

    private string HowToTellApart(int one, int other)
    {
        var distinct = one < Count && DistinctNames[one] != this[one] ? DistinctNames[one] : FullName(one);
        return this[one].Equals(this[other], StringComparison.OrdinalIgnoreCase) && distinct == this[one]
            && FullName(other) == this[other]
            ? "Rename one."
            : $"Give the {table.RowWord} of the names with 'header', or all the headings, as in {Wording.Quote(distinct)}.";
    }

    private string[] CellsOf(Row row) => [.. Enumerable.Range(0, Count).Select(column => Tidy(row[column]))];

    /// <summary>A heading that spans several columns is written only in the first.</summary>
    private string[] Spread(Row row)
    {
        var cells = CellsOf(row);
        for (var column = 1; column < cells.Length; column++)
            cells[column] = cells[column] == "" && _names[column] != "" ? cells[column - 1] : cells[column];
        return cells;
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"[\u200B\uFEFF]")]
    private static partial Regex Invisible();
}

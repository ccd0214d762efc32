using System.Runtime.InteropServices;

namespace ClusterEstimation.Jobs.Results;

/// <summary>Rows of values under named columns. It becomes an array of objects in <c>result.json</c>, and a CSV file.</summary>
public sealed class Table
{
    /// <summary>In a campaign, goes before the name of a method's own column when a varied setting has that name too.</summary>
    internal const string OwnPrefix = "result.";

    private readonly List<Datum> _values = [];
    private readonly string[] _names;

    /// <summary>Makes a table with no rows.</summary>
    /// <param name="name">Lower-case letters, digits and underscores: it is also the name of a file.</param>
    /// <param name="columns">Distinct column names.</param>
    public Table(string name, params IEnumerable<string> columns)
    {
        Name = FileSafeName.Checked(name);
        _names = [.. columns];
        Columns = _names.AsReadOnly();
        if (Columns.Distinct().Count() != Columns.Count)
            throw new ArgumentException($"The table '{name}' has a column twice.", nameof(columns));
    }

    /// <summary>The table's name.</summary>
    public string Name { get; }

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; private set; }

    /// <summary>The value in a row and column, both numbered from 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The table has no such row or column.</exception>
    public Datum this[int row, int column]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)RowCount, nameof(row));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)_names.Length, nameof(column));
            return _values[(row * _names.Length) + column];
        }
    }

    /// <summary>Adds a row, with a value for each column.</summary>
    public void Add(params ReadOnlySpan<Datum> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, _names.Length);
        _values.AddRange(row);
        RowCount++;
    }

    /// <summary>The values of one column.</summary>
    public IEnumerable<Datum> Column(string name)
    {
        var column = IndexOf(name);
        return column >= 0
            ? Enumerable.Range(0, RowCount).Select(row => this[row, column])
            : throw new ArgumentException($"The table '{Name}' has no column '{name}'.", nameof(name));
    }

    internal static string WithoutOwnPrefix(string column) => column.StartsWith(OwnPrefix, StringComparison.Ordinal) ? column[OwnPrefix.Length..] : column;

    /// <summary>−1 if there is no such column.</summary>
    internal int IndexOf(string column) => Array.IndexOf(_names, column);

    internal IEnumerable<Datum[]> Rows() => Enumerable.Range(0, RowCount).Select(row => Row(row).ToArray());

    /// <summary>The rows whose columns read as given, without those columns: one design's own table, for instance.</summary>
    internal Table Where(IReadOnlyDictionary<string, string> conditions)
    {
        int[] tested = [.. conditions.Keys.Select(IndexOf)];
        string[] wanted = [.. conditions.Values];
        int[] rest = [.. Enumerable.Range(0, Columns.Count).Except(tested)];
        var part = new Table(Name, rest.Select(c => conditions.ContainsKey(WithoutOwnPrefix(Columns[c])) ? WithoutOwnPrefix(Columns[c]) : Columns[c]));
        var (kept, texts) = (new Datum[rest.Length], new RepeatedTexts(datum => datum.ToString()));
        for (var row = 0; row < RowCount; row++)
        {
            var passed = 0;
            while (passed < tested.Length && texts.Of(passed, this[row, tested[passed]]) == wanted[passed])
                passed++;
            if (passed < tested.Length)
                continue;
            for (var column = 0; column < rest.Length; column++)
                kept[column] = this[row, rest[column]];
            part.Add(kept);
        }

        return part;
    }

    private Span<Datum> Row(int row) => CollectionsMarshal.AsSpan(_values).Slice(row * _names.Length, _names.Length);
}

namespace ClusterEstimation.Jobs.Results;

/// <summary>Rows of values under named columns. It becomes an array of objects in <c>result.json</c>, and a CSV file.</summary>
public sealed class Table
{
    /// <summary>In a campaign, goes before the name of a method's own column when a varied setting has that name too.</summary>
    internal const string OwnPrefix = "result.";

    private readonly List<Datum> _values = [];

    /// <summary>Makes a table with no rows.</summary>
    /// <param name="name">Lower-case letters, digits and underscores: it is also the name of a file.</param>
    /// <param name="columns">Distinct column names.</param>
    public Table(string name, params IEnumerable<string> columns)
    {
        Name = FileSafeName.Checked(name);
        Columns = [.. columns];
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
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Columns.Count, nameof(column));
            return _values[(row * Columns.Count) + column];
        }
    }

    /// <summary>Adds a row, with a value for each column.</summary>
    public void Add(params ReadOnlySpan<Datum> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, Columns.Count);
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
    internal int IndexOf(string column) => Columns.ToList().IndexOf(column);

    internal IEnumerable<Datum[]> Rows() => Enumerable.Range(0, RowCount).Select(row => _values.GetRange(row * Columns.Count, Columns.Count).ToArray());

    /// <summary>The rows whose columns read as given, without those columns: one design's own table, for instance.</summary>
    internal Table Where(IReadOnlyDictionary<string, string> conditions)
    {
        var tests = conditions.Select(condition => (Column: IndexOf(condition.Key), condition.Value)).ToList();
        int[] rest = [.. Enumerable.Range(0, Columns.Count).Except(tests.Select(test => test.Column))];
        var part = new Table(Name, rest.Select(c => conditions.ContainsKey(WithoutOwnPrefix(Columns[c])) ? WithoutOwnPrefix(Columns[c]) : Columns[c]));
        foreach (var row in Enumerable.Range(0, RowCount).Where(row => tests.TrueForAll(test => this[row, test.Column].ToString() == test.Value)))
            part.Add([.. rest.Select(column => this[row, column])]);
        return part;
    }
}

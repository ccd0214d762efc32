using System.IO.Compression;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Release;

/// <summary>
/// A result that was released. A later one must hold all its numbers, labels, dates and warning codes. It may reword
/// its prose, and add values, tables, columns, warnings, and rows for other estimators, parameters or statistics.
/// </summary>
/// <param name="pinned">The released result.</param>
/// <param name="tolerance">The relative difference that is allowed in a number; 0 for none.</param>
internal sealed class Pin(Result pinned, double tolerance)
{
    /// <summary>Rows are matched by these, so that new ones may come between them.</summary>
    private static readonly string[] KeyColumns = ["estimator", "parameter", "statistic"];

    /// <summary>These hold only a campaign's sentences, beside the settings of their design.</summary>
    private static readonly string[] ProseTables = ["design_findings", "design_warnings"];

    private static readonly string[] ProseColumns = ["cause", "check"];

    public static Result Read(string name)
    {
        using var file = File.OpenRead(Fixture.Path($"pins/{name}.json.gz"));
        using var unzipped = new GZipStream(file, CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        unzipped.CopyTo(bytes);
        return ResultReader.Read(bytes.ToArray()).Result;
    }

    public List<string> Differences(Result actual) => [.. InValues(actual), .. InTables(actual), .. InWarnings(actual)];

    private static ILookup<string, int> RowsByKey(Table table, string[] keyColumns)
    {
        var keys = Array.ConvertAll(keyColumns, column => table.Column(column).ToArray());
        return Enumerable.Range(0, table.RowCount).ToLookup(row => string.Join(", ", keys.Select(key => key[row])));
    }

    private IEnumerable<string> InValues(Result actual)
    {
        foreach (var (name, expected) in pinned.Values)
        {
            if (!actual.Values.TryGetValue(name, out var found))
                yield return $"The value {name} is gone.";
            else if (!Agree(expected, found))
                yield return $"The value {name} was {expected}, and is {found}.";
        }
    }

    private IEnumerable<string> InTables(Result actual) =>
        from expected in pinned.Tables
        where !ProseTables.Contains(expected.Name)
        let found = actual.Tables.FirstOrDefault(table => table.Name == expected.Name)
        from difference in found is null ? ["it is gone."] : InTable(expected, found)
        select $"Table {expected.Name}: {difference}";

    private IEnumerable<string> InTable(Table expected, Table found)
    {
        if (expected.RowCount == 0)
            return found.RowCount == 0 ? [] : [$"it had no rows, and has {found.RowCount}."];
        if (expected.Columns.Except(found.Columns).FirstOrDefault() is { } lost)
            return [$"the column {lost} is gone."];

        string[] keyColumns = [.. KeyColumns.Intersect(expected.Columns)];
        var foundRows = RowsByKey(found, keyColumns);
        return RowsByKey(expected, keyColumns).SelectMany(rows => rows.Count() == foundRows[rows.Key].Count()
            ? rows.Zip(foundRows[rows.Key]).SelectMany(pair => InRow(expected, pair.First, found, pair.Second))
            : [$"the rows ({rows.Key}) were {rows.Count()}, and are {foundRows[rows.Key].Count()}."]);
    }

    private IEnumerable<string> InRow(Table expected, int expectedRow, Table found, int foundRow)
    {
        var foundColumns = found.Columns.ToList();
        foreach (var (column, name) in expected.Columns.Index())
        {
            var (was, now) = (expected[expectedRow, column], found[foundRow, foundColumns.IndexOf(name)]);
            if (!ProseColumns.Contains(name) && !Agree(was, now))
                yield return $"{name} in row {expectedRow + 1} was {was}, and is {now}.";
        }
    }

    private IEnumerable<string> InWarnings(Result actual) =>
        pinned.Codes().Except(actual.Codes()).Select(code => $"The warning {code} is gone.");

    private bool Agree(Datum expected, Datum found) => (expected, found) switch
    {
        ({ Number: { } was }, { Number: { } now }) => Math.Abs(now - was) <= tolerance * Math.Abs(was),
        _ => expected == found,
    };
}

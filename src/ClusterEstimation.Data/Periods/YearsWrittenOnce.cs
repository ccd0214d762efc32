using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Periods;

namespace ClusterEstimation.Data.Periods;

/// <summary>Gives every row its year, in a table that writes it only beside or above the first quarter or month.</summary>
internal static class YearsWrittenOnce
{
    public static FoundTable Fill(FoundTable table)
    {
        foreach (var column in table.Columns.Where(column => YearOf(table.Sample[0][column]) is not null))
        {
            if (Carrier(table, column) is not { } carry)
                continue;
            var note = $"Rows with no year in column {table.Quoted(column)} were given the one above them.";
            return table.Remade(
                Filled(table.Rows, column, carry),
                new() { Sample = [.. Filled(table.Sample, column, carry)], Notes = [note] });
        }

        return table;
    }

    /// <summary>
    /// What makes a row's cell from the year above it, or null for a row that needs none; null if few rows do.
    /// </summary>
    private static Func<Row, int, string?>? Carrier(FoundTable table, int column)
    {
        bool IsPart(Row row, int part) => TimeColumn.IsPart(row[part])
            || (DateText.Parse(row[part]) is { Count: >= 1 and <= 53 } && TimeNames.PartLetters(table.Header[part]) != "");
        bool HasPart(Row row) => IsPart(row, column + 1) || (column > 0 && IsPart(row, column - 1));
        Func<Row, int, string?>[] ways =
        [
            (row, year) => row[column] == "" && HasPart(row) ? $"{year}" : null,
            (row, year) => TimeColumn.IsPart(row[column]) && DateText.Parse($"{year} {row[column]}")?.Shape != DateShape.Year
                ? $"{year} {row[column]}"
                : null,
        ];
        return Array.Find(ways, way => 2 * table.Sample.Count(row => way(row, 2000) is not null) >= table.Sample.Count);
    }

    private static IEnumerable<Row> Filled(IEnumerable<Row> rows, int column, Func<Row, int, string?> carry)
    {
        int? year = null;
        foreach (var row in rows)
        {
            var carried = year is { } above ? carry(row, above) : null;
            year = carried is null ? YearOf(row[column]) ?? year : year;
            yield return carried is null ? row : row.With(column, carried);
        }
    }

    private static int? YearOf(string text) =>
        DateText.Parse(text) is { Shape: DateShape.Whole or DateShape.Year or DateShape.Quarter or DateShape.Month } date
        && date.Year is >= 1200 and <= 2200
            ? date.Year
            : null;
}

using System.IO.Enumeration;
using System.Text.RegularExpressions;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Columns;

/// <summary>Which columns a data block means when it gives a pattern, or no name at all.</summary>
internal static partial class ColumnChoice
{
    public static bool IsPattern(string? name) => name.AsSpan().ContainsAny('*', '?');

    public static bool Fits(string pattern, string name) =>
        name != "" && FileSystemName.MatchesSimpleExpression(pattern, name);

    /// <summary>The names that a pattern stands for; none if it is itself a column's name.</summary>
    public static List<string> Matching(FoundTable table, string pattern, int[] taken)
    {
        if (table.Header.IsName(Header.Tidy(pattern)))
            return [];
        var candidates = Candidates(table, taken);
        return table.Header.Namings
            .Select(names => candidates.Select(column => names[column]).Where(name => Fits(pattern, name)).ToList())
            .FirstOrDefault(matches => matches.Count > 0) ?? [];
    }

    /// <summary>The only column of numbers; or beside columns of codes, the one that is called the value.</summary>
    public static int OnlyOneBesides(FoundTable table, int[] taken)
    {
        var (header, candidates) = (table.Header, Candidates(table, taken));
        var named = Enumerable.Range(0, header.Count).Where(column => !taken.Contains(column) && header[column] != "")
            .ToList();
        var numbers = candidates.FindAll(column => table.Sample.Exists(row => NumberText.IsNumber(row[column])));
        var measures = numbers.FindAll(column => table.Sample.Exists(row => HasDecimals(row[column])));
        var values = numbers.FindAll(column => ValueName().IsMatch(header[column]));
        return (candidates, named, numbers, values) switch
        {
            ([var only], _, _, _) => only,
            ([], [var only], _, _) => only,
            (_, _, [var only], _) => only,
            (_, _, _, [var only]) when measures.TrueForAll(column => column == only || Coordinate().IsMatch(header[column])) => only,
            _ when header.IsMadeUp => throw table.Error(
                table.Sample[0].Line,
                $"expected column names here. Add a header row, or set 'header: {table.Sample[0].Line}' if these are the "
                + $"names. With no header, the columns are V1 to V{header.Count}, as in 'column: V{header.Count}'."),
            _ => throw new SettingException(
                "column",
                $"say which column of {table.Name} to read. "
                + $"{Wording.List([.. header.DistinctNames.Where(name => name != "")], "columns")}"),
        };
    }

    /// <summary>Whether a column has no name of the user's, as the row numbers that R and pandas write.</summary>
    public static bool IsUnnamed(FoundTable table, int column) => table.Header[column] == ""
        || (column <= 1 && MadeUpName().IsMatch(table.Header[column]) && table.Header.Count > 1
            && TimeColumn.RunsOneWay(table.Sample.Select(row => row[column])));

    public static bool HasDecimals(string text) => text.AsSpan().ContainsAny('.', ',') && NumberText.IsNumber(text);

    /// <summary>Named columns, but for those of mere words.</summary>
    private static List<int> Candidates(FoundTable table, int[] taken)
    {
        bool HoldsWords(int column) => !table.Sample.Exists(row => Cell.HasDigit(row[column]))
            && table.Sample.Exists(row => Cell.KindOf(row[column]) == CellKind.Text);
        return [.. Enumerable.Range(0, table.Header.Count)
            .Where(column => !taken.Contains(column) && !IsUnnamed(table, column) && !HoldsWords(column))];
    }

    [GeneratedRegex(@"^(Unnamed: ?0(\.1)?|X|V1|\.\.\.1|index|rownames)$")]
    private static partial Regex MadeUpName();

    [GeneratedRegex("^(obs[_ ]?)?value(:.*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex ValueName();

    // Statistics Canada numbers its series 1.1, 1.2 and so on.
    [GeneratedRegex("^COORDINATE$")]
    private static partial Regex Coordinate();
}

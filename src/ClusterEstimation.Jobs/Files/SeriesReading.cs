using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>A series, the file that it came from, and notes on whatever was skipped or reordered on the way.</summary>
internal sealed record SeriesReading(Series Series, string Path, IReadOnlyList<string> Notes)
{
    /// <summary>The file alone, where <see cref="Path"/> names a sheet too.</summary>
    public string File { get; init; } = Path;

    /// <summary>These end with the series' doubts.</summary>
    public IReadOnlyList<string> Notes { get; } = [.. Notes, .. Series.Doubts];
}

/// <summary>Reads a data file. The key of a <see cref="SettingException"/> that it throws is a key of the data block.</summary>
internal delegate SeriesReading SeriesFileReader(SeriesSource source);

/// <summary>A column's name is a pattern, which only a whole job can stand for.</summary>
internal sealed class ColumnPatternException(string pattern, IReadOnlyList<string> matches)
    : InputException(
        $"{Wording.Quote(pattern)} matches {matches.Count:N0} {(matches.Count == 1 ? "column" : "columns")}. "
        + "A pattern can stand only as data.column itself, and not in a list or a role.")
{
    public string Pattern => pattern;

    public IReadOnlyList<string> Matches => matches;
}

/// <summary>A data block has <c>by</c>, which only a whole job can stand for.</summary>
/// <param name="columns">Those under <c>by</c>.</param>
/// <param name="groups">Each group's text in each of them.</param>
internal sealed class GroupsException(IReadOnlyList<string> columns, IReadOnlyList<string[]> groups)
    : InputException("Only one data block of a job can have 'by'. In the other, choose rows with 'where'.")
{
    public IReadOnlyList<string> Columns => columns;

    public IReadOnlyList<string[]> Groups => groups;

    /// <summary>That of the data block.</summary>
    public string Key { get; init; } = "";
}

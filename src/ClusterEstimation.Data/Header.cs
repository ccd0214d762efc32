using System.IO.Enumeration;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>A file's column names, and which of them a data block means.</summary>
internal sealed partial class Header(string path, IReadOnlyList<string> names)
{
    public int Count => names.Count;

    public string this[int column] => names[column];

    /// <summary>Finds a column by its exact name or, failing that, in any letter case.</summary>
    /// <param name="name">The name that the user wrote.</param>
    /// <param name="key">The key that they wrote it under.</param>
    public int Find(string name, string key)
    {
        List<int> Matches(StringComparison comparison) => [.. Enumerable.Range(0, Count).Where(i => names[i].Equals(name.Trim(), comparison))];
        var matches = Matches(StringComparison.Ordinal) is { Count: > 0 } exact ? exact : Matches(StringComparison.OrdinalIgnoreCase);
        return matches switch
        {
            [var only] => only,
            [] => throw new SettingException(key, $"{path} has no column {Wording.Quote(name)}. {Wording.Suggest(name, names, "columns")}{SeparatorHint}"),
            _ => throw new SettingException(key, $"columns {matches[0] + 1} and {matches[1] + 1} of {path} are both named {Wording.Quote(name)}."),
        };
    }

    /// <summary>The names that a pattern with * or ? stands for; none if it is itself a column's name.</summary>
    public List<string> Matching(string pattern, params int?[] taken) =>
        pattern.AsSpan().ContainsAny('*', '?') && !names.Contains(pattern.Trim(), StringComparer.OrdinalIgnoreCase)
            ? [.. names.Where((name, i) => name != "" && !taken.Contains(i) && FileSystemName.MatchesSimpleExpression(pattern, name))]
            : [];

    /// <summary>The column of numbers when the user names none: the only one left.</summary>
    public int OnlyColumnBesides(params int?[] taken)
    {
        List<int> left = [.. Enumerable.Range(0, Count).Where(i => !taken.Contains(i) && names[i] != "")];
        return left is [var only] && SeparatorHint == ""
            ? only
            : throw new SettingException(
                "column", $"say which column of {path} to read. {Wording.List([.. left.Select(i => names[i])], "columns")}{SeparatorHint}");
    }

    /// <summary>The column of periods when the user names none: one that is named like time, or else the first if it holds dates.</summary>
    /// <param name="firstValue">The first column's first value.</param>
    /// <param name="taken">Columns that hold numbers.</param>
    public int? GuessTime(string firstValue, params int?[] taken)
    {
        if (Count == 1)
            return null;
        if (!taken.Contains(0) && LooksLikeDate().IsMatch(firstValue))
            return 0;
        int?[] named = [.. Enumerable.Range(0, Count).Where(i => !taken.Contains(i) && TimeName().IsMatch(names[i]))];
        return named.FirstOrDefault();
    }

    private string SeparatorHint => names[0].AsSpan().ContainsAny(';', '\t') ? " Fields must be separated by commas." : "";

    [GeneratedRegex("^(t|time|period|(observation[_ ])?date|year|quarter|month|day)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeName();

    [GeneratedRegex("^([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]|[0-9]{4}[-/ ]?[-/QqMm][0-9]|[0-9 -]*[A-Za-z]{3,9}[ -][0-9]{2})")]
    private static partial Regex LooksLikeDate();
}

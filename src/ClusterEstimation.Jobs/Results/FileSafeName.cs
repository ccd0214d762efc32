namespace ClusterEstimation.Jobs.Results;

/// <summary>Names of tables and figures become file names, also when the result came from another machine.</summary>
internal static class FileSafeName
{
    private const int Longest = 64;

    public static bool IsOne(string name) =>
        name.Length is > 0 and <= Longest && name.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '_');

    public static string Checked(string name) => IsOne(name)
        ? name
        : throw new ArgumentException(
            "A table or figure is named with up to 64 lower-case letters, digits and underscores.", nameof(name));

    /// <summary>The letters and digits of any text, with an underscore for each run of the rest.</summary>
    public static string Like(string text)
    {
        var spaced = string.Concat(text.Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '));
        var name = string.Join('_', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return name[..Math.Min(name.Length, Longest)];
    }
}

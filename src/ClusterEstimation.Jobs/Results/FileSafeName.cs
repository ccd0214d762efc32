namespace ClusterEstimation.Jobs.Results;

/// <summary>Names of tables and figures become file names, also when the result came from another machine.</summary>
internal static class FileSafeName
{
    public static string Checked(string name) =>
        name.Length is > 0 and <= 64 && name.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '_')
            ? name
            : throw new ArgumentException("A table or figure is named with up to 64 lower-case letters, digits and underscores.", nameof(name));
}

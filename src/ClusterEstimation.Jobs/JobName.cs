namespace ClusterEstimation.Jobs;

/// <summary>The rule for the names of jobs, which lists and logs show on one line.</summary>
internal static class JobName
{
    public const string Key = "name";
    public const int MaxLength = 100;

    /// <exception cref="SettingException">It breaks the rule.</exception>
    public static string Checked(string name) =>
        !string.IsNullOrWhiteSpace(name) && name.Length <= MaxLength && !name.Any(char.IsControl)
            ? name
            : throw new SettingException(Key, $"expected one line of text, of 1 to {MaxLength} characters.");

    /// <summary>The name of a job whose file gives none.</summary>
    public static string OfFile(string path)
    {
        var name = string.Concat(
            Path.GetFileNameWithoutExtension(path).Where(letter => !char.IsControl(letter)).Take(MaxLength));
        return string.IsNullOrWhiteSpace(name) || path == Files.JobFile.Piped ? "job" : name;
    }
}

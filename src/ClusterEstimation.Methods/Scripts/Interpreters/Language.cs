namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>A language that scripts can be written in.</summary>
/// <param name="Name">Also the key of its interpreter's version.</param>
/// <param name="Extension">Of its files.</param>
/// <param name="Variable">The environment variable that names its interpreter.</param>
/// <param name="UsualProgram">Otherwise this, from the PATH.</param>
/// <param name="SeedWords">The 32-bit words from which its driver seeds one call.</param>
internal sealed record Language(string Name, string Extension, string Variable, string UsualProgram, int SeedWords)
{
    public static Language Python { get; } =
        new("python", ".py", "CLEST_PYTHON", OperatingSystem.IsWindows() ? "python" : "python3", SeedWords: 16);

    public static Language R { get; } = new("R", ".R", "CLEST_RSCRIPT", "Rscript", SeedWords: 624);

    public static IReadOnlyList<Language> All { get; } = [Python, R];

    public string Driver => $"driver{Extension}";

    /// <summary>A user's profile could change the numbers, or hold secrets.</summary>
    public string[] Arguments => this == R ? ["--vanilla", Driver] : [Driver];

    public static Language? OfFile(string name) =>
        All.FirstOrDefault(language => name.EndsWith(language.Extension, StringComparison.OrdinalIgnoreCase));
}

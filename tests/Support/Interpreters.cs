namespace ClusterEstimation.Tests;

/// <summary>The Python and R that tests run scripts with: the system's own, which have the system's packages.</summary>
internal static class Interpreters
{
    public static string Python { get; } = Find("python3");

    public static string Rscript { get; } = Find("Rscript");

    /// <summary>Skips the test if either is missing.</summary>
    public static Dictionary<string, string> Variables()
    {
        Needs.That(OperatingSystem.IsLinux() && File.Exists(Python) && File.Exists(Rscript), "Linux, Python with pandas, and R");
        return new() { ["CLEST_PYTHON"] = Python, ["CLEST_RSCRIPT"] = Rscript };
    }

    private static string Find(string program) => File.Exists($"/usr/bin/{program}") ? $"/usr/bin/{program}" : Needs.PathOf(program) ?? program;
}

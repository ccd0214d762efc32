namespace ClusterEstimation.Methods.Papers;

/// <summary>The files in <c>Printed/</c>, which hold figures as text so that their rounding is known.</summary>
internal static class PrintedFigures
{
    /// <summary>The rows below the header.</summary>
    public static List<string[]> Read(string name)
    {
        using var reader = new StreamReader(typeof(PrintedFigures).Assembly.GetManifestResourceStream($"{name}.csv")!);
        return [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Skip(1).Select(row => row.Split(','))];
    }
}

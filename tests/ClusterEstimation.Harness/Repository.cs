namespace ClusterEstimation.Harness;

/// <summary>Where things are in the checkout.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The optional folder of reference material beside the checkout.</summary>
    public static string Shared => Path.GetFullPath(Path.Combine(Root, "..", "shared"));

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!Path.Exists(Path.Combine(folder.FullName, "ClusterEstimation.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("Run this from inside the checkout.");
        return folder.FullName;
    }
}

namespace ClusterEstimation.Cluster.Storage;

/// <summary>What a job keeps in the store. Each value's key is the job's id, a dot, and one of these.</summary>
internal static class ValueNames
{
    /// <summary>The job with its data, until it ends.</summary>
    public const string Package = "package";

    public const string Outline = "outline";
    public const string Checkpoint = "checkpoint";

    /// <summary>All of a study's replications, in format 1.</summary>
    public const string Replications = "replications";

    /// <summary>A few designs' results or failures. It is never changed.</summary>
    public static string Designs(int segment) => $"designs-{segment}";

    /// <summary>The replications of those designs.</summary>
    public static string Kept(int segment) => $"kept-{segment}";

    /// <summary>Partial results of designs that are under way.</summary>
    public static string Pieces(int slot) => $"pieces-{slot}";

    /// <summary>
    /// A page of <c>result.json</c>, of which only the last ends with a line break. Format 1 has one page.
    /// </summary>
    public static string Result(int page) => page == 0 ? "result" : $"result-{page}";

    public static string Key(string job, string name) => $"{job}.{name}";

    public static bool IsWellFormed(string name) =>
        name.Length is > 0 and < 32 && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');
}

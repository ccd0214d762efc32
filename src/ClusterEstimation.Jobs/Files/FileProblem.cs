namespace ClusterEstimation.Jobs.Files;

internal static class FileProblem
{
    /// <summary>Why a file could not be used, in plain words; null if the exception is about something else.</summary>
    public static string? Describe(Exception error, string path) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException => "there is no such file.",
        UnauthorizedAccessException when Directory.Exists(path) => "it is a folder.",
        UnauthorizedAccessException => "permission is denied.",
        ArgumentException { ParamName: "path" } => "that is not a valid path.",
        IOException => error.Message,
        _ => null,
    };
}

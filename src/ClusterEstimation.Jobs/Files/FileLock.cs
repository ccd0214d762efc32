namespace ClusterEstimation.Jobs.Files;

internal static class FileLock
{
    /// <summary>Holds a file until it is disposed or the process ends, however it ends.</summary>
    /// <exception cref="IOException">With <paramref name="whenHeld"/> as its message, if another process holds it.</exception>
    public static FileStream Take(string path, string whenHeld)
    {
        try
        {
            return File.Open(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.Message.Contains("another process", StringComparison.Ordinal))
        {
            throw new IOException(whenHeld, error);
        }
    }
}

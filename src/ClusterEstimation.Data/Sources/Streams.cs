namespace ClusterEstimation.Data.Sources;

internal static class Streams
{
    public const int BufferBytes = 1 << 16;

    /// <summary>Enough to tell a file's kind by.</summary>
    public static byte[] Start(Stream bytes)
    {
        var start = new byte[512];
        return start[..bytes.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    /// <summary>A file that no folder lists, so that nothing is left behind by a crash.</summary>
    public static FileStream Temporary()
    {
        var path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, BufferBytes);
        File.Delete(path);
        return file;
    }

    /// <summary>A pipe can be read only once, and a file is gone through several times.</summary>
    public static FileStream Spool(string name, Stream pipe)
    {
        using var source = pipe;
        var (copy, buffer) = (Temporary(), new byte[BufferBytes]);
        try
        {
            for (int count; (count = source.Read(buffer)) > 0; copy.Write(buffer, 0, count))
            {
                if (copy.Position + count > DataLimits.Bytes)
                    throw DataLimits.TooLarge(name);
            }

            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}

using System.Text;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Sources;

/// <summary>Turns bytes into text, after one quick pass that refuses a file beyond the limits.</summary>
internal static class TextFile
{
    /// <param name="name">The file.</param>
    /// <param name="open">Gives its bytes from the start.</param>
    /// <param name="source">The data block.</param>
    public static SourceTable Read(string name, Func<Stream> open, SeriesSource source)
    {
        var start = Streams.Start(open());
        var evident = TextEncodings.Evident(start);
        RefuseOtherKinds(name, start, evident);
        var (isUtf8, lines) = Survey(name, open(), mayBeUtf8: evident is null);
        var encoding = evident ?? (isUtf8 ? Encoding.UTF8 : TextEncodings.Windows);
        TextReader Text() => new StreamReader(open(), encoding, true, Streams.BufferBytes, leaveOpen: true);
        return TextTable.Read(name, lines, source, Text);
    }

    private static (bool IsUtf8, int Lines) Survey(string name, Stream bytes, bool mayBeUtf8)
    {
        var decoder = new UTF8Encoding(false, throwOnInvalidBytes: true).GetDecoder();
        var (buffer, characters) = (new byte[Streams.BufferBytes], new char[Streams.BufferBytes + 4]);
        var (size, feeds, returns) = (0L, 0, 0);
        for (int count; (count = bytes.Read(buffer)) > 0;)
        {
            var read = buffer.AsSpan(0, count);
            size += count;
            feeds += read.Count((byte)'\n');
            returns += read.Count((byte)'\r');
            if (size > DataLimits.Bytes)
                throw DataLimits.TooLarge(name);
            if (Math.Max(feeds, returns) > DataLimits.Lines)
                throw new InputException($"{name}: a data file may have at most {DataLimits.Lines:N0} lines.");
            try
            {
                mayBeUtf8 = mayBeUtf8 && decoder.GetChars(read, characters, flush: false) >= 0;
            }
            catch (DecoderFallbackException)
            {
                mayBeUtf8 = false;
            }
        }

        return (mayBeUtf8, Math.Max(feeds, returns) + 1);
    }

    private static void RefuseOtherKinds(string name, byte[] start, Encoding? evident)
    {
        var text = (evident ?? Encoding.Latin1).GetString(start).TrimStart('\uFEFF', ' ', '\r', '\n', '\t');
        bool Starts(params string[] marks) => marks.Any(mark => text.StartsWith(mark, StringComparison.OrdinalIgnoreCase));
        var isBinary = Starts("%PDF") || text.Count(c => c < ' ' && !char.IsWhiteSpace(c)) > 2 + (text.Length / 10);
        var kind = Starts("<!doctype", "<html", "<?xml", "<table") ? "a web page or XML, whatever its name says"
            : isBinary ? "neither text nor an Excel, Stata or Parquet file"
            : null;
        if (kind is not null)
            throw new InputException($"{name}: this is {kind}. Save the data as CSV or .xlsx.");
    }
}

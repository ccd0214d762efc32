using System.Text;

namespace ClusterEstimation.Jobs.Files;

/// <summary>The encodings in which users' editors and spreadsheets save text.</summary>
internal static class TextEncodings
{
    /// <summary>For text that is not valid UTF-8.</summary>
    public static Encoding Windows => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The encoding that the first bytes reveal, or null if it is UTF-8 or <see cref="Windows"/> with no mark.</summary>
    public static Encoding? Evident(ReadOnlySpan<byte> start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (Evident(bytes) ?? (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows)).GetString(bytes).TrimStart('\uFEFF');
}

using System.Text;
using System.Text.Unicode;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Data.Sources.Stata;

/// <summary>
/// Reads the pieces of a .dta file. No length that the file states is trusted beyond the bytes that it has.
/// </summary>
internal sealed class StataBytes(string name, Stream file)
{
    private readonly long _length = file.Length;

    public string Name => name;

    public bool IsBigEndian { get; set; }

    public long Position
    {
        get => file.Position;
        set => file.Position = value >= 0 && value <= _length ? value : throw Damaged();
    }

    public long Left => _length - Position;

    /// <summary>Up to the first zero byte. Before release 118, Stata used the machine's own encoding.</summary>
    public static string TextOf(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IndexOf((byte)0) is >= 0 and var end)
            bytes = bytes[..end];
        return (Utf8.IsValid(bytes) ? Encoding.UTF8 : TextEncodings.Windows).GetString(bytes).Trim();
    }

    public ulong UnsignedOf(ReadOnlySpan<byte> bytes)
    {
        var value = 0UL;
        for (var i = 0; i < bytes.Length; i++)
            value = (value << 8) | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        return value;
    }

    public byte[] Take(long count)
    {
        var bytes = count >= 0 && count <= Left ? new byte[count] : throw Damaged();
        file.ReadExactly(bytes);
        return bytes;
    }

    public void Fill(Span<byte> bytes) => file.ReadExactly(bytes);

    public long Number(int size) => UnsignedOf(Take(size)) is <= long.MaxValue and var value ? (long)value : throw Damaged();

    public string[] Texts(int count, int size) => [.. Enumerable.Range(0, count).Select(_ => TextOf(Take(size)))];

    /// <summary>Passes the tag if it comes next.</summary>
    public bool Has(string tag)
    {
        var start = Position;
        var isThere = Left >= tag.Length && Encoding.Latin1.GetString(Take(tag.Length)) == tag;
        Position = isThere ? Position : start;
        return isThere;
    }

    public void Expect(string tag)
    {
        if (!Has(tag))
            throw Damaged();
    }

    public InputException Damaged() =>
        new($"{name}: this Stata file is damaged near byte {Position:N0}, or was cut short. Download or save it again.");
}

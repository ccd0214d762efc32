using System.Security.Cryptography;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>Writing and reading partial results.</summary>
internal static class Bytes
{
    /// <param name="write">Writes them.</param>
    /// <param name="room">How many to expect. A good guess saves copying, and an exact one saves all of it.</param>
    public static byte[] Of(Action<BinaryWriter> write, int room = 0)
    {
        using var bytes = new MemoryStream(room);
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    /// <summary>For a few large blocks, which a first pass measures so that they are copied only once.</summary>
    public static byte[] OfBlocks(Action<BinaryWriter> write) => Of(write, checked((int)LengthOf(write)));

    public static long LengthOf(Action<BinaryWriter> write)
    {
        var counter = new ByteCounter();
        using var writer = new BinaryWriter(counter);
        write(writer);
        return counter.Length;
    }

    /// <summary>Whether the stream ends with the SHA-256 of all before.</summary>
    public static bool IsSealed(Stream stream)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[64 << 10];
        var left = stream.Length - SHA256.HashSizeInBytes;
        if (left <= sizeof(int))
            return false;
        for (int length; left > 0; left -= length)
        {
            stream.ReadExactly(buffer, 0, length = (int)Math.Min(left, buffer.Length));
            hash.AppendData(buffer, 0, length);
        }

        stream.ReadExactly(buffer, 0, SHA256.HashSizeInBytes);
        return hash.GetCurrentHash().AsSpan().SequenceEqual(buffer.AsSpan(0, SHA256.HashSizeInBytes));
    }

    public static BinaryReader Reader(byte[] bytes) => new(new MemoryStream(bytes, writable: false));

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> block)
    {
        writer.Write(block.Length);
        writer.Write(block);
    }

    public static byte[] ReadBlock(this BinaryReader reader) => reader.ReadBytes(reader.ReadCount());

    /// <summary>Reads how many things follow, each of at least a byte, so that damage cannot ask for more memory than the bytes took.</summary>
    public static int ReadCount(this BinaryReader reader) =>
        reader.ReadInt32() is var count and >= 0 && count <= reader.BaseStream.Length - reader.BaseStream.Position ? count : throw new EndOfStreamException();

    public static List<T> ReadList<T>(this BinaryReader reader, Func<T> read) => [.. Enumerable.Range(0, reader.ReadCount()).Select(_ => read())];

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
            write(item);
    }
}

using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>
/// A value on its way to the store. There it is <c>CLE</c>, the format, its bytes, and the SHA-256 of its key and all
/// that.
/// </summary>
/// <remarks>With the key in the checksum, one job's value is never taken for another's.</remarks>
/// <param name="Name">One of <see cref="ValueNames"/>.</param>
/// <param name="Size">About its bytes.</param>
/// <param name="Write">Writes them, on any thread.</param>
internal sealed record StoredValue(string Name, long Size, Action<BinaryWriter> Write)
{
    private const byte Format = 2;
    private const int HeadBytes = 4;

    public StoredValue(string name, byte[] bytes)
        : this(name, bytes.Length, writer => writer.Write(bytes))
    {
    }

    private static ReadOnlySpan<byte> Mark => "CLE"u8;

    /// <summary>A stored value's own bytes.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or of a later format.</exception>
    public static byte[] Open(string job, string name, byte[] stored)
    {
        var sealedLength = stored.Length - SHA256.HashSizeInBytes;
        if (sealedLength >= HeadBytes && stored.AsSpan().StartsWith(Mark)
            && Checksum(job, name, stored.AsSpan(0, sealedLength)).AsSpan().SequenceEqual(stored.AsSpan(sealedLength)))
        {
            return stored[Mark.Length] == Format
                ? stored[HeadBytes..sealedLength]
                : throw new InvalidDataException(
                $"has format {stored[Mark.Length]}, which needs a newer version of clest");
        }

        return IsOfFormat1(name, stored) ? stored : throw new InvalidDataException("is damaged");
    }

    /// <summary>
    /// Format 1 stored plain JSON, or bytes with a checksum of their own. No damage turns a later value into either.
    /// </summary>
    public static bool IsOfFormat1(string name, byte[] stored) => name switch
    {
        ValueNames.Checkpoint or ValueNames.Replications =>
            !stored.AsSpan().StartsWith(Mark) && Bytes.IsSealed(new MemoryStream(stored)),
        _ => (name == ValueNames.Package || name == ValueNames.Result(0)) && IsJsonObject(stored),
    };

    public byte[] Seal(string job) => Bytes.Of(
        writer =>
        {
            writer.Write(Mark);
            writer.Write(Format);
            Write(writer);
            var written = (MemoryStream)writer.BaseStream;
            writer.Write(Checksum(job, Name, written.GetBuffer().AsSpan(0, (int)written.Length)));
        },
        room: (int)Size + HeadBytes + SHA256.HashSizeInBytes);

    private static byte[] Checksum(string job, string name, ReadOnlySpan<byte> bytes)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(ValueNames.Key(job, name)));
        hash.AppendData(bytes);
        return hash.GetCurrentHash();
    }

    private static bool IsJsonObject(byte[] bytes)
    {
        try
        {
            var json = new Utf8JsonReader(bytes);
            return json.Read() && json.TokenType == JsonTokenType.StartObject && json.TrySkip() && !json.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }
}

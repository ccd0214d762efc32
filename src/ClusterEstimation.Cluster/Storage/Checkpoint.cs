using System.Security.Cryptography;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>How far a job has come.</summary>
/// <param name="Fingerprint">Of the nodes that computed it.</param>
/// <param name="Outcomes">Of the stages that are finished.</param>
/// <param name="Done">The blocks of the current stage that are merged.</param>
/// <param name="Partial">Their partial result.</param>
/// <param name="Effort">What it took so far.</param>
internal sealed record Checkpoint(string Fingerprint, IReadOnlyList<byte[]> Outcomes, long Done, byte[] Partial, Effort Effort)
{
    private const int Format = 1;
    private const int RoomForTheRest = 256;

    /// <summary>The format number, the fields in order as <see cref="BinaryWriter"/> writes them, and the SHA-256 of all that.</summary>
    public byte[] Encode()
    {
        using var bytes = new MemoryStream(Partial.Length + Outcomes.Sum(outcome => sizeof(int) + outcome.Length) + RoomForTheRest);
        using var writer = new BinaryWriter(bytes);
        void WriteBlock(byte[] block)
        {
            writer.Write(block.Length);
            writer.Write(block);
        }

        writer.Write(Format);
        writer.Write(Fingerprint);
        writer.Write(Outcomes.Count);
        foreach (var outcome in Outcomes)
            WriteBlock(outcome);
        writer.Write(Done);
        WriteBlock(Partial);
        writer.Write(Effort.Units);
        writer.Write(Effort.Retries);
        writer.Write(Effort.ComputeSeconds);
        writer.Write(SHA256.HashData(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        return bytes.ToArray();
    }

    /// <exception cref="InvalidDataException">It is damaged, or of a later format.</exception>
    public static Checkpoint Decode(byte[] bytes)
    {
        var length = bytes.Length - SHA256.HashSizeInBytes;
        if (length < sizeof(int) || !SHA256.HashData(bytes.AsSpan(0, length)).AsSpan().SequenceEqual(bytes.AsSpan(length)))
            throw new InvalidDataException("it is damaged");

        using var reader = new BinaryReader(new MemoryStream(bytes));
        byte[] ReadBlock() => reader.ReadBytes(reader.ReadInt32());
        return reader.ReadInt32() is var format and not Format
            ? throw new InvalidDataException($"its format, {format}, is from a newer version")
            : new Checkpoint(
                reader.ReadString(), [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadBlock())], reader.ReadInt64(), ReadBlock(),
                new Effort(reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble()));
    }
}

/// <summary>The running totals of a job's status.</summary>
internal readonly record struct Effort(long Units, long Retries, double ComputeSeconds);

using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>
/// What is left of a design once it is let go: its result, or why it has none. One with neither has only replications,
/// from an earlier job, and has yet to run.
/// </summary>
/// <param name="Number">Its place in its job, from 0.</param>
internal sealed record DesignRecord(int Number)
{
    /// <summary><see cref="DesignTask.Key"/>, if it has a result.</summary>
    public string Key { get; init; } = "";

    /// <summary>From <see cref="Results.ResultCodec"/>.</summary>
    public byte[]? Result { get; init; }

    /// <summary>A study's <see cref="Studies.KeptDesign"/>.</summary>
    public byte[]? Kept { get; init; }

    public string? Failure { get; init; }

    /// <summary>About the bytes that it takes.</summary>
    public int Size => 100 + (Result?.Length ?? 0) + (Kept?.Length ?? 0) + (Failure?.Length ?? 0);

    public static List<DesignRecord> ReadAll(BinaryReader reader) =>
        reader.ReadList(() => new DesignRecord(reader.ReadInt32())
        {
            Key = reader.ReadString(),
            Result = reader.ReadBoolean() ? reader.ReadBlock() : null,
            Kept = reader.ReadBoolean() ? reader.ReadBlock() : null,
            Failure = reader.ReadBoolean() ? reader.ReadString() : null,
        });

    public static void WriteAll(BinaryWriter writer, IReadOnlyCollection<DesignRecord> records) =>
        writer.WriteList(records, record => record.Write(writer));

    private void Write(BinaryWriter writer)
    {
        writer.Write(Number);
        writer.Write(Key);
        foreach (var block in new[] { Result, Kept })
        {
            writer.Write(block is not null);
            if (block is not null)
                writer.WriteBlock(block);
        }

        writer.Write(Failure is not null);
        if (Failure is not null)
            writer.Write(Failure);
    }
}

using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>The numbers are part of the stored format.</summary>
internal enum DesignState : byte
{
    Missing = 0,

    /// <summary>It has yet to run, and its record has replications from an earlier job.</summary>
    HasEarlier = 1,
    Finished = 2,
    Failed = 3,
}

/// <summary>Whether a design has a record, the segment that holds it, and the seconds that it took.</summary>
internal readonly record struct DesignEntry(DesignState State, int Segment, float Seconds)
{
    public bool HasEnded => State is DesignState.Finished or DesignState.Failed;
}

/// <summary>The running totals of a job's status.</summary>
internal readonly record struct Effort(long Units, long Retries, double ComputeSeconds, double LostSeconds = 0);

/// <summary>
/// How far a job has come. It only points to the work, which is stored once in other values, so it stays small.
/// </summary>
/// <param name="Fingerprint">Of the nodes that computed it.</param>
/// <param name="Designs">One for each of the job's; none if its work has been discarded.</param>
internal sealed record Checkpoint(string Fingerprint, DesignEntry[] Designs)
{
    private const int Format = 2;

    /// <summary>The segments that have been written, numbered from 0.</summary>
    public int Segments { get; init; }

    /// <summary>One more than the highest slot of pieces that was ever used.</summary>
    public int Slots { get; init; }

    public IReadOnlyList<SavedDesign> UnderWay { get; init; } = [];

    /// <summary>Earlier jobs whose work it has yet to take over.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    public Effort Effort { get; init; }

    public double Progress { get; init; }

    /// <summary>Null for one of format 1.</summary>
    public static Checkpoint? TryDecode(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        DesignEntry ReadEntry() => (DesignState)reader.ReadByte() is var state and not DesignState.Missing
            ? new(state, reader.Read7BitEncodedInt(), reader.ReadSingle())
            : default;
        return reader.ReadInt32() != Format ? null : new(reader.ReadString(), [.. reader.ReadList(ReadEntry)])
        {
            Segments = reader.ReadInt32(),
            Slots = reader.ReadInt32(),
            UnderWay = SavedDesign.ReadAll(reader),
            Sources = reader.ReadList(reader.ReadString),
            Effort = new Effort(reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble()),
            Progress = reader.ReadDouble(),
        };
    }

    public int Count(DesignState state) => Designs.Count(design => design.State == state);

    public StoredValue ToValue() => new(ValueNames.Checkpoint, Bytes.Of(writer =>
    {
        writer.Write(Format);
        writer.Write(Fingerprint);
        writer.WriteList(Designs, design =>
        {
            writer.Write((byte)design.State);
            if (design.State == DesignState.Missing)
                return;
            writer.Write7BitEncodedInt(design.Segment);
            writer.Write(design.Seconds);
        });
        writer.Write(Segments);
        writer.Write(Slots);
        writer.WriteList(UnderWay, design => design.Write(writer));
        writer.WriteList(Sources, writer.Write);
        writer.Write(Effort.Units);
        writer.Write(Effort.Retries);
        writer.Write(Effort.ComputeSeconds);
        writer.Write(Effort.LostSeconds);
        writer.Write(Progress);
    }));
}

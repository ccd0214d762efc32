using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Wire;

internal enum Errand
{
    /// <summary>Run some blocks of the one design's next stage.</summary>
    Stage,

    /// <summary>Take each design to its end. The result is their records.</summary>
    Finish,

    /// <summary>Estimate the time of the one design's later stages.</summary>
    Forecast,
}

/// <summary>
/// All that a worker needs for the units of one stage. The job's other designs and data are no part of it.
/// </summary>
/// <param name="Errand">What to do.</param>
/// <param name="Designs">With which.</param>
/// <param name="Outcomes">Of the stages that each of them has behind it.</param>
/// <param name="Seconds">The most that a design or forecast may take; infinite for no limit.</param>
internal sealed record Brief(Errand Errand, IReadOnlyList<BriefDesign> Designs, BlobRef[] Outcomes, double Seconds)
{
    public static Brief Decode(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        BlobRef ReadBlob() => new(reader.ReadString(), reader.ReadInt32());
        BriefDesign ReadDesign() => new(
            reader.ReadInt32(), reader.ReadString(), reader.ReadList(() => (reader.ReadString(), ReadBlob())),
            reader.ReadBoolean() ? ReadBlob() : null);
        return new((Errand)reader.ReadByte(), reader.ReadList(ReadDesign), [.. reader.ReadList(ReadBlob)],
            reader.ReadDouble());
    }

    public byte[] Encode() => Bytes.Of(writer =>
    {
        void WriteBlob(BlobRef blob)
        {
            writer.Write(blob.Sha256);
            writer.Write(blob.Length);
        }

        writer.Write((byte)Errand);
        writer.WriteList(Designs, design =>
        {
            writer.Write(design.Number);
            writer.Write(design.Settings);
            writer.WriteList(design.Data, series =>
            {
                writer.Write(series.Key);
                WriteBlob(series.Blob);
            });
            writer.Write(design.Earlier is not null);
            if (design.Earlier is { } earlier)
                WriteBlob(earlier);
        });
        writer.WriteList(Outcomes, WriteBlob);
        writer.Write(Seconds);
    });
}

/// <param name="Number">Its place in its job.</param>
/// <param name="Settings">As JSON.</param>
/// <param name="Data">Each series, by its setting's key.</param>
/// <param name="Earlier">Replications from an earlier job.</param>
internal sealed record BriefDesign(
    int Number, string Settings, IReadOnlyList<(string Key, BlobRef Blob)> Data, BlobRef? Earlier)
{
    /// <summary>The settings hold the digests of the data.</summary>
    public bool IsSameAs(BriefDesign other) =>
        (Number, Settings, Earlier) == (other.Number, other.Settings, other.Earlier) && Data.SequenceEqual(other.Data);
}

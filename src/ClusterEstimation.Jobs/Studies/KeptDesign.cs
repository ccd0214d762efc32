using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>One design's replications, under its <see cref="Design.Identity"/>.</summary>
internal sealed record KeptDesign(string Identity, Replications Replications)
{
    public static KeptDesign Decode(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        return new(reader.ReadString(), ReadReplications(reader));
    }

    public static Replications ReadReplications(BinaryReader reader)
    {
        var layout = new StudyLayout(
            reader.ReadList(() => new Quantity(reader.ReadString(), reader.ReadString(), (Outputs)reader.ReadInt32())));
        var kept = new KeptRows(layout, reader.ReadBlock(), reader.ReadInt32());
        return reader.ReadBoolean()
            ? new(kept, new BinnedRest(reader.ReadInt64(), reader.ReadString(), reader.ReadBlock()))
            : new(kept);
    }

    public byte[] Encode() => Bytes.OfBlocks(Write);

    private void Write(BinaryWriter writer)
    {
        var (kept, rest) = Replications;
        writer.Write(Identity);
        writer.WriteList(kept.Layout.Quantities, quantity =>
        {
            writer.Write(quantity.Estimator);
            writer.Write(quantity.Parameter);
            writer.Write((int)quantity.Outputs);
        });
        writer.WriteBlock(kept.Encoded.Span);
        writer.Write(kept.Count);
        writer.Write(rest is not null);
        if (rest is null)
            return;
        writer.Write(rest.End);
        writer.Write(rest.Rules);
        writer.WriteBlock(rest.Tally);
    }
}

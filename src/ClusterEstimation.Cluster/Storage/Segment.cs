using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>The records of designs that ended about together.</summary>
/// <remarks>Their replications are a value of their own, so that a result can be made without reading them.</remarks>
/// <param name="Fingerprint">Of the nodes that computed them.</param>
/// <param name="Records">Of two for one design, the later counts.</param>
internal sealed record Segment(string Fingerprint, IReadOnlyList<DesignRecord> Records)
{
    public static DesignState StateOf(DesignRecord record) => record switch
    {
        { Result: not null } => DesignState.Finished,
        { Failure: not null } => DesignState.Failed,
        _ => DesignState.HasEarlier,
    };

    /// <summary>One for each design, with its replications and no result.</summary>
    public static IEnumerable<Segment> Of(ReplicationArchive archive) => archive.Designs.Select((design, number) =>
        new Segment(archive.Fingerprint, [new DesignRecord(number) { Kept = design.Kept.Encode() }]));

    /// <summary>Reads either of its values.</summary>
    public static Segment Decode(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        return new(reader.ReadString(), DesignRecord.ReadAll(reader));
    }

    public IEnumerable<StoredValue> ToValues(int number)
    {
        if (Records.Any(record => record.Kept is not null))
            yield return ToValue(ValueNames.Kept(number),
                [.. Records.Select(record => new DesignRecord(record.Number) { Kept = record.Kept })]);
        yield return ToValue(ValueNames.Designs(number), [.. Records.Select(record => record with { Kept = null })]);
    }

    private StoredValue ToValue(string name, List<DesignRecord> records)
    {
        void Write(BinaryWriter writer)
        {
            writer.Write(Fingerprint);
            DesignRecord.WriteAll(writer, records);
        }

        return new(name, Bytes.LengthOf(Write), Write);
    }
}

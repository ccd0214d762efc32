using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>One design in an archive: <see cref="Design.Identity"/>, its varied settings, and what it ran.</summary>
internal sealed record ArchivedDesign(string Identity, IReadOnlyList<Datum> Labels, Replications Replications)
{
    public KeptDesign Kept => new(Identity, Replications);
}

/// <summary>The replications of a finished study, kept beside its result so that they can be exported or extended.</summary>
/// <param name="Fingerprint">Of the nodes that computed them.</param>
/// <param name="JobDigest">The <see cref="Job.Digest"/> of their job.</param>
/// <param name="Varied">The keys that it varied.</param>
/// <param name="Designs">Its designs. Those of a file are read again each time that they are asked for.</param>
internal sealed record ReplicationArchive(
    string Fingerprint, string JobDigest, IReadOnlyList<string> Varied, IEnumerable<ArchivedDesign> Designs)
{
    public const int Format = 1;

    private const string Damaged = "The saved replications are damaged.";

    public long Count => Designs.Sum(design => design.Replications.Count);

    /// <summary>The columns of <see cref="Rows"/>.</summary>
    public IReadOnlyList<string> Columns => [.. Varied, "replication", .. StudyLayout.Columns];

    /// <exception cref="InvalidDataException">It is damaged, or of a later format.</exception>
    public static ReplicationArchive Decode(byte[] bytes)
    {
        var archive = Open(() => new MemoryStream(bytes, writable: false));
        return archive with { Designs = [.. archive.Designs] };
    }

    /// <summary>Checks an archive of any length, and reads only its head.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or of a later format.</exception>
    public static ReplicationArchive Open(Func<Stream> open)
    {
        using var reader = new BinaryReader(open());
        if (!Bytes.IsSealed(reader.BaseStream))
            throw new InvalidDataException(Damaged);
        reader.BaseStream.Position = 0;
        if (reader.ReadInt32() is var format and not Format)
            throw new InvalidDataException(
                $"The saved replications have format {format}, which needs a newer version of clest.");
        return Guarded(() => new ReplicationArchive(
            reader.ReadString(), reader.ReadString(), reader.ReadList(reader.ReadString),
                ReadDesigns(open, reader.BaseStream.Position)));
    }

    public byte[] Encode() => Bytes.Of(writer =>
    {
        using var archive = new ArchiveWriter();
        writer.Write(archive.Begin(Fingerprint, JobDigest, Varied, Designs.Count()));
        foreach (var piece in Designs.SelectMany(design => archive.Add(design.Labels, design.Kept.Encode())))
            writer.Write(piece.Span);
        writer.Write(archive.End());
    });

    /// <summary>A row for each quantity of each kept replication, numbered from 1.</summary>
    public IEnumerable<Datum[]> Rows() =>
        from design in Designs
        let layout = design.Replications.Kept.Layout
        from one in design.Replications.Kept.Read()
        from quantity in Enumerable.Range(0, layout.Quantities.Count)
        select (Datum[])[.. design.Labels, one.Number + 1, .. layout.Describe(quantity, one.Row, one.Causes)];

    private static IEnumerable<ArchivedDesign> ReadDesigns(Func<Stream> open, long start)
    {
        using var reader = new BinaryReader(open());
        reader.BaseStream.Position = start;
        for (var left = Guarded(reader.ReadCount); left > 0; left--)
            yield return Guarded(() => ReadDesign(reader));
    }

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new InvalidDataException(Damaged, error);
        }
    }

    private static ArchivedDesign ReadDesign(BinaryReader reader)
    {
        var identity = reader.ReadString();
        var labels = reader.ReadList(() => (reader.ReadDouble(), reader.ReadString()) is var (number, text) && double.IsNaN(number) ? text : (Datum)number);
        return new(identity, labels, KeptDesign.ReadReplications(reader));
    }
}

using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>What it takes to make a job's result from those of its designs, without its method or its data.</summary>
/// <param name="Method">The method's name.</param>
/// <param name="Fingerprint">All that the method's numbers depend on.</param>
/// <param name="IsStudy">Whether its designs have replications.</param>
/// <param name="Description">The <c>job</c> of its result.</param>
/// <param name="Varied">The keys under <c>vary</c>; none unless it is a campaign.</param>
/// <param name="Labels">Each design's values of those.</param>
internal sealed record JobOutline(
    string Method, string Fingerprint, bool IsStudy, JsonObject Description, IReadOnlyList<string> Varied,
    IReadOnlyList<IReadOnlyList<Datum>> Labels)
{
    public string Digest => Design.DigestOf(Description);

    public static JobOutline Decode(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        var cells = new CellReader(reader);
        return new(
            reader.ReadString(), reader.ReadString(), reader.ReadBoolean(),
            JsonNode.Parse(reader.ReadString())!.AsObject(),
            reader.ReadList(reader.ReadString), reader.ReadList(() => reader.ReadList(cells.Read)));
    }

    public static string Label(IEnumerable<string> varied, IEnumerable<Datum> values) =>
        string.Join(", ", varied.Zip(values, (key, value) => $"{key} = {value}"));

    public string Label(int design) => Label(Varied, Labels[design]);

    public byte[] Encode() => Bytes.Of(writer =>
    {
        var cells = new CellWriter(writer);
        writer.Write(Method);
        writer.Write(Fingerprint);
        writer.Write(IsStudy);
        writer.Write(Description.ToJsonString());
        writer.WriteList(Varied, writer.Write);
        writer.WriteList(Labels, labels => writer.WriteList(labels, cells.Write));
    });
}

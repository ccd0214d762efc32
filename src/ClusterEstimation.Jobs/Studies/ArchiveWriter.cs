using System.Security.Cryptography;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>
/// Gives the bytes of a <see cref="ReplicationArchive"/> in order, so that it need never be in memory.
/// </summary>
/// <remarks>
/// They are the format number, the fields as <see cref="BinaryWriter"/> writes them, and the SHA-256 of all that.
/// </remarks>
internal sealed class ArchiveWriter : IDisposable
{
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public byte[] Begin(string fingerprint, string jobDigest, IReadOnlyList<string> varied, int designs) =>
        Hashed(Bytes.Of(writer =>
    {
        writer.Write(ReplicationArchive.Format);
        writer.Write(fingerprint);
        writer.Write(jobDigest);
        writer.WriteList(varied, writer.Write);
        writer.Write(designs);
    }));

    /// <param name="labels">The design's varied settings, which go between its identity and its replications.</param>
    /// <param name="kept">Its encoded <see cref="KeptDesign"/>.</param>
    public ReadOnlyMemory<byte>[] Add(IReadOnlyList<Datum> labels, byte[] kept)
    {
        using var reader = Bytes.Reader(kept);
        var head = Hashed(Bytes.Of(writer =>
        {
            writer.Write(reader.ReadString());
            writer.WriteList(labels, label =>
            {
                writer.Write(label.Number ?? double.NaN);
                writer.Write(label.ToString());
            });
        }));
        var replications = kept.AsMemory((int)reader.BaseStream.Position);
        _hash.AppendData(replications.Span);
        return [head, replications];
    }

    public byte[] End() => _hash.GetCurrentHash();

    public void Dispose() => _hash.Dispose();

    private byte[] Hashed(byte[] bytes)
    {
        _hash.AppendData(bytes);
        return bytes;
    }
}

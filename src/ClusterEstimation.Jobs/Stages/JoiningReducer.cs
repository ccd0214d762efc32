namespace ClusterEstimation.Jobs.Stages;

/// <summary>Puts partial results end to end.</summary>
internal sealed class JoiningReducer : IReducer
{
    private readonly List<byte[]> _parts = [];

    public void Merge(ReadOnlySpan<byte> partial) => _parts.Add(partial.ToArray());

    public byte[] Save() =>
        Bytes.Of(writer => _parts.ForEach(writer.Write), _parts.Sum(part => part.Length));
}

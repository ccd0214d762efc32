namespace ClusterEstimation.Jobs.Stages;

/// <summary>Puts partial results end to end.</summary>
internal sealed class JoiningReducer : IReducer
{
    private readonly List<byte[]> _parts = [];

    public void Merge(byte[] partial) => _parts.Add(partial);

    public byte[] Save() => _parts is [var only]
        ? only
        : Bytes.Of(writer => _parts.ForEach(writer.Write), _parts.Sum(part => part.Length));
}

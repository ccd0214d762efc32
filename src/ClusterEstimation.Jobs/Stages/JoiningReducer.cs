namespace ClusterEstimation.Jobs.Stages;

/// <summary>Puts partial results end to end.</summary>
internal sealed class JoiningReducer : IReducer
{
    private readonly List<byte> _all = [];

    public void Merge(ReadOnlySpan<byte> partial) => _all.AddRange(partial);

    public byte[] Save() => [.. _all];
}

using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>The generator's 64 bits as they are, such as for random signs.</summary>
internal readonly struct RawBits : IVariate
{
    public static void FromWords<TLane>(Span<TLane> words)
        where TLane : unmanaged, ILane<TLane>
    {
    }
}

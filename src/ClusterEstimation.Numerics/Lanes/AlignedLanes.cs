using System.Runtime.InteropServices;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Lanes of which none straddles two cache lines, as those of a plain array may. Reading one back after writing it is then much quicker.</summary>
internal readonly struct AlignedLanes<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly double[] _pinned;
    private readonly int _start;

    public AlignedLanes(int count)
    {
        _pinned = GC.AllocateArray<double>(TLane.Count * (count + 1), pinned: true);
        _start = TLane.Count - (int)(Marshal.UnsafeAddrOfPinnedArrayElement(_pinned, 0) / sizeof(double) % TLane.Count);
    }

    public Span<TLane> Span => MemoryMarshal.Cast<double, TLane>(_pinned.AsSpan(_start, _pinned.Length - TLane.Count));
}

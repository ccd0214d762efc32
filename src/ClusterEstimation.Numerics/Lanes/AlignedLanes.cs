using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Vectors of doubles of which none straddles two cache lines, as those of a plain array may. Reading back a write is then much quicker.</summary>
internal readonly struct AlignedLanes<TLane>
    where TLane : unmanaged
{
    private readonly double[] _pinned;
    private readonly int _start;

    public AlignedLanes(int count)
    {
        _pinned = GC.AllocateArray<double>(Width * (count + 1), pinned: true);
        _start = Width - (int)(Marshal.UnsafeAddrOfPinnedArrayElement(_pinned, 0) / sizeof(double) % Width);
    }

    public Span<double> Numbers => _pinned.AsSpan(_start, _pinned.Length - Width);

    public Span<TLane> Span => MemoryMarshal.Cast<double, TLane>(Numbers);

    private static int Width
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unsafe.SizeOf<TLane>() / sizeof(double);
    }
}

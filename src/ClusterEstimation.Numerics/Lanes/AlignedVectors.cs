using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Vectors of which none straddles two cache lines, as those of a plain array may. Reading one back after writing it is then much quicker.</summary>
internal readonly struct AlignedVectors
{
    private const int Width = 4;

    private readonly double[] _pinned;
    private readonly int _start;

    public AlignedVectors(int count)
    {
        _pinned = GC.AllocateArray<double>(Width * (count + 1), pinned: true);
        _start = Width - (int)(Marshal.UnsafeAddrOfPinnedArrayElement(_pinned, 0) / sizeof(double) % Width);
    }

    public Span<double> Numbers => _pinned.AsSpan(_start, _pinned.Length - Width);

    public Span<Vector256<double>> Span => MemoryMarshal.Cast<double, Vector256<double>>(Numbers);
}

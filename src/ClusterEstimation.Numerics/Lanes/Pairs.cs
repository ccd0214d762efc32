using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Moves 64-bit numbers between vectors of two, with their bits unchanged.</summary>
internal static class Pairs
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> Firsts<T>(Vector128<T> a, Vector128<T> b) =>
        Sse2.IsSupported ? Sse2.UnpackLow(a.AsUInt64(), b.AsUInt64()).As<ulong, T>() : a.WithElement(1, b[0]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> Seconds<T>(Vector128<T> a, Vector128<T> b) =>
        Sse2.IsSupported ? Sse2.UnpackHigh(a.AsUInt64(), b.AsUInt64()).As<ulong, T>() : b.WithElement(0, a[1]);
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Eight numbers in single precision.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Singles(Vector256<float> values) : IAddend<Singles>
{
    public const int Count = 8;

    private readonly Vector256<float> _values = values;

    /// <summary>Four numbers from each of two places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Load(ref float low, ref float high) => new(Vector256.Create(Vector128.LoadUnsafe(ref low), Vector128.LoadUnsafe(ref high)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Add(Singles sum, ref Singles terms, int index) => new(sum._values + Unsafe.Add(ref terms, index)._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator +(Singles left, Singles right) => new(left._values + right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator -(Singles left, Singles right) => new(left._values - right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator *(Singles left, Singles right) => new(left._values * right._values);
}

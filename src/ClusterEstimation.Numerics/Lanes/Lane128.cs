using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Two doubles: Arm NEON, or x64 without AVX2.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Lane128(Vector128<double> values) : ILane<Lane128>
{
    private readonly Vector128<double> _values = values;

    public static int Count => 2;

    public static Lane128 IndexBits => new(Vector128<ulong>.Indices.AsDouble());

    public double this[int lane] => _values[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 Of(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 OfBits(ulong bits) => new(Vector128.Create(bits).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 Add(Lane128 sum, ref Lane128 terms, int index) => new(sum._values + Unsafe.Add(ref terms, index)._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 operator +(Lane128 left, Lane128 right) => new(left._values + right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 operator -(Lane128 left, Lane128 right) => new(left._values - right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 operator *(Lane128 left, Lane128 right) => new(left._values * right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 operator /(Lane128 left, Lane128 right) => new(left._values / right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 operator &(Lane128 left, Lane128 right) => new(left._values & right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 operator |(Lane128 left, Lane128 right) => new(left._values | right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 operator ^(Lane128 left, Lane128 right) => new(left._values ^ right._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 MultiplyAdd(Lane128 left, Lane128 right, Lane128 addend) =>
        new(Vector128.FusedMultiplyAdd(left._values, right._values, addend._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreSingles(Lane128 value, ref float destination) =>
        Unsafe.As<float, double>(ref destination) = Vector128.Narrow(value._values, value._values).AsDouble().ToScalar();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 Sqrt(Lane128 value) => new(Vector128.Sqrt(value._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 Abs(Lane128 value) => new(Vector128.Abs(value._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 Equal(Lane128 left, Lane128 right) => new(Vector128.Equals(left._values, right._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 Less(Lane128 left, Lane128 right) => new(Vector128.LessThan(left._values, right._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 LessOrEqual(Lane128 left, Lane128 right) => new(Vector128.LessThanOrEqual(left._values, right._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 Select(Lane128 mask, Lane128 whereTrue, Lane128 whereFalse) =>
        new(Vector128.ConditionalSelect(mask._values, whereTrue._values, whereFalse._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 AtLeast(Lane128 value, Lane128 floor) =>
        Sse2.IsSupported ? new(Sse2.Max(floor._values, value._values)) : Select(Less(value, floor), floor, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint TrueLanes(Lane128 mask) => mask._values.ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 AddBits(Lane128 left, Lane128 right) => new((left._values.AsUInt64() + right._values.AsUInt64()).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 ShiftBitsLeft(Lane128 value, int count) => new((value._values.AsUInt64() << count).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 ShiftBitsRight(Lane128 value, int count) => new((value._values.AsUInt64() >>> count).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane128 RotateBitsLeft(Lane128 value, [ConstantExpected] byte count) => new(Avx512F.VL.IsSupported
        ? Avx512F.VL.RotateLeft(value._values.AsUInt64(), count).AsDouble()
        : ((value._values.AsUInt64() << count) | (value._values.AsUInt64() >>> (64 - count))).AsDouble());
}

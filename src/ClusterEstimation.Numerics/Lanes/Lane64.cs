using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>One double, so that code written for a batch of samples also serves a single one.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Lane64(double value) : ILane<Lane64>
{
    public static int Count => 1;

    public static Lane64 IndexBits => default;

    public double Value { [MethodImpl(MethodImplOptions.AggressiveInlining)] get; } = value;

    private ulong Bits
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => BitConverter.DoubleToUInt64Bits(Value);
    }

    public double this[int lane] => Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 Of(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 OfBits(ulong bits) => new(BitConverter.UInt64BitsToDouble(bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 Add(Lane64 sum, ref Lane64 terms, int index) => sum + Unsafe.Add(ref terms, index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 operator +(Lane64 left, Lane64 right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 operator -(Lane64 left, Lane64 right) => new(left.Value - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 operator *(Lane64 left, Lane64 right) => new(left.Value * right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 operator /(Lane64 left, Lane64 right) => new(left.Value / right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 operator &(Lane64 left, Lane64 right) => OfBits(left.Bits & right.Bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 operator |(Lane64 left, Lane64 right) => OfBits(left.Bits | right.Bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 operator ^(Lane64 left, Lane64 right) => OfBits(left.Bits ^ right.Bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 MultiplyAdd(Lane64 left, Lane64 right, Lane64 addend) =>
        new(Math.FusedMultiplyAdd(left.Value, right.Value, addend.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreSingles(Lane64 value, ref float destination) => destination = (float)value.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 Sqrt(Lane64 value) => new(Math.Sqrt(value.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 Abs(Lane64 value) => new(Math.Abs(value.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 Equal(Lane64 left, Lane64 right) => Mask(left.Value == right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 Less(Lane64 left, Lane64 right) => Mask(left.Value < right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 LessOrEqual(Lane64 left, Lane64 right) => Mask(left.Value <= right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 Select(Lane64 mask, Lane64 whereTrue, Lane64 whereFalse) =>
        OfBits((mask.Bits & whereTrue.Bits) | (~mask.Bits & whereFalse.Bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 AtLeast(Lane64 value, Lane64 floor) => value.Value < floor.Value ? floor : value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint TrueLanes(Lane64 mask) => (uint)(mask.Bits >> 63);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 AddBits(Lane64 left, Lane64 right) => OfBits(left.Bits + right.Bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 ShiftBitsLeft(Lane64 value, int count) => OfBits(value.Bits << count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 ShiftBitsRight(Lane64 value, int count) => OfBits(value.Bits >> count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane64 RotateBitsLeft(Lane64 value, [ConstantExpected] byte count) =>
        OfBits(ulong.RotateLeft(value.Bits, count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lane64 Mask(bool holds) => OfBits(holds ? ulong.MaxValue : 0);
}

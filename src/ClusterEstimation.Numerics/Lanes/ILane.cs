using System.Diagnostics.CodeAnalysis;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>
/// Several doubles that move in step, one for each draw. Every operation is correctly rounded and stays within its lane,
/// so a kernel written over this type gives the same bits at every width.
/// </summary>
/// <remarks>Comparisons return masks: all ones where true, else zero. Members named for bits see a lane as an unsigned integer.</remarks>
internal interface ILane<TSelf> : IAddend<TSelf>
    where TSelf : unmanaged, ILane<TSelf>
{
    static abstract int Count { get; }

    /// <summary>The integers 0, 1, 2, … as bits.</summary>
    static abstract TSelf IndexBits { get; }

    double this[int lane] { get; }

    static abstract TSelf Of(double value);

    static abstract TSelf OfBits(ulong bits);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf operator &(TSelf left, TSelf right);

    static abstract TSelf operator |(TSelf left, TSelf right);

    static abstract TSelf operator ^(TSelf left, TSelf right);

    /// <summary><paramref name="left"/> × <paramref name="right"/> + <paramref name="addend"/>, rounded once.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>Writes each lane rounded to single precision.</summary>
    static abstract void StoreSingles(TSelf value, ref float destination);

    static abstract TSelf Sqrt(TSelf value);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf Equal(TSelf left, TSelf right);

    static abstract TSelf Less(TSelf left, TSelf right);

    static abstract TSelf LessOrEqual(TSelf left, TSelf right);

    static abstract TSelf Select(TSelf mask, TSelf whereTrue, TSelf whereFalse);

    /// <summary>The floor where the value is below it, and otherwise the value, NaN included.</summary>
    static abstract TSelf AtLeast(TSelf value, TSelf floor);

    /// <summary>Bit i is set where lane i of the mask is true.</summary>
    static abstract uint TrueLanes(TSelf mask);

    static abstract TSelf AddBits(TSelf left, TSelf right);

    static abstract TSelf ShiftBitsLeft(TSelf value, int count);

    static abstract TSelf ShiftBitsRight(TSelf value, int count);

    static abstract TSelf RotateBitsLeft(TSelf value, [ConstantExpected] byte count);
}

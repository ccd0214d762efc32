using System.Runtime.CompilerServices;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Logic on the masks that comparisons of lanes give.</summary>
internal static class Masks
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane All<TLane>()
        where TLane : unmanaged, ILane<TLane> => TLane.OfBits(ulong.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Not<TLane>(TLane mask)
        where TLane : unmanaged, ILane<TLane> => mask ^ All<TLane>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any<TLane>(TLane mask)
        where TLane : unmanaged, ILane<TLane> => TLane.TrueLanes(mask) != 0;

    /// <summary>True also where either is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane NotAbove<TLane>(TLane value, TLane floor)
        where TLane : unmanaged, ILane<TLane> => Not(TLane.Less(floor, value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane NotFinite<TLane>(TLane value)
        where TLane : unmanaged, ILane<TLane> => NotAbove(TLane.Of(double.PositiveInfinity), TLane.Abs(value));
}

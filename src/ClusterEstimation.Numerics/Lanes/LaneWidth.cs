using System.Runtime.Intrinsics;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Work that is written once and instantiated for a lane type.</summary>
internal interface ILaneWork<out TResult>
{
    TResult With<TLane>()
        where TLane : unmanaged, ILane<TLane>;
}

/// <summary>Chooses the lane type.</summary>
internal static class LaneWidth
{
    /// <summary>The widest vectors that this CPU runs well.</summary>
    public static int Bits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static TResult Widest<TResult>(ILaneWork<TResult> work) => At(Bits, work);

    public static TResult At<TResult>(int bits, ILaneWork<TResult> work) => bits switch
    {
        512 => work.With<Lane512>(),
        256 => work.With<Lane256>(),
        128 => work.With<Lane128>(),
        _ => throw new ArgumentOutOfRangeException(nameof(bits), bits, "Lanes are 128, 256 or 512 bits wide."),
    };
}

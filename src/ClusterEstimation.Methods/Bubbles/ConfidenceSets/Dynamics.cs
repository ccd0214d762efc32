using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>
/// The step y_t = root × y_{t−1} + shock, split into one coefficient for each cell and two sequences that all cells share:
/// the factor, which the coefficient multiplies, and the addend.
/// </summary>
internal interface IDynamics
{
    static abstract TLane Root<TLane>(TLane coefficient, TLane factor)
        where TLane : unmanaged, ILane<TLane>;

    static abstract TLane Shock<TLane>(TLane coefficient, TLane factor, TLane addend)
        where TLane : unmanaged, ILane<TLane>;
}

/// <summary>The model itself: the coefficient is e^a, the factor exp(b u_t) and the addend η_t.</summary>
internal readonly struct RandomRoot : IDynamics
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Root<TLane>(TLane coefficient, TLane factor)
        where TLane : unmanaged, ILane<TLane> => coefficient * factor;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Shock<TLane>(TLane coefficient, TLane factor, TLane addend)
        where TLane : unmanaged, ILane<TLane> => addend;
}

/// <summary>A bootstrap: the coefficient is the root m, and the resampled residual y_s − m y_{s−1} is addend + m × factor.</summary>
internal readonly struct FixedRoot : IDynamics
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Root<TLane>(TLane coefficient, TLane factor)
        where TLane : unmanaged, ILane<TLane> => coefficient;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Shock<TLane>(TLane coefficient, TLane factor, TLane addend)
        where TLane : unmanaged, ILane<TLane> => TLane.MultiplyAdd(coefficient, factor, addend);
}

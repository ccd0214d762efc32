using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Compiling;

/// <summary>All that compiled code can call, a method for each <see cref="Op"/>. Each passes NaN on, so that none can hide a path that went wrong.</summary>
/// <remarks>The long ones are not inlined, since the runtime stops inlining altogether in a method that has grown too large.</remarks>
internal static class Operations<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Of(double value) => TLane.Of(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Negate(TLane x) => x ^ TLane.Of(-0.0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Abs(TLane x) => TLane.Abs(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Sqrt(TLane x) => TLane.Sqrt(x);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TLane Exp(TLane x) => LaneMath.Exp(x);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TLane Log(TLane x) => LaneMath.Log(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Add(TLane x, TLane y) => x + y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Subtract(TLane x, TLane y) => x - y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Multiply(TLane x, TLane y) => x * y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Divide(TLane x, TLane y) => x / y;

    /// <summary>x^y for x ≥ 0, with 0^0 = 1.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TLane Power(TLane x, TLane y) => TLane.Select(TLane.Equal(y, TLane.Of(0)) & TLane.Equal(x, x), TLane.Of(1), Exp(y * Log(x)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Min(TLane x, TLane y) => TLane.Select(TLane.Less(y, x), y, x) | NotANumber(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Max(TLane x, TLane y) => TLane.Select(TLane.Less(x, y), y, x) | NotANumber(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Less(TLane x, TLane y) => (TLane.Less(x, y) & TLane.Of(1)) | NotANumber(x) | NotANumber(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane LessOrEqual(TLane x, TLane y) => (TLane.LessOrEqual(x, y) & TLane.Of(1)) | NotANumber(x) | NotANumber(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Equal(TLane x, TLane y) => (TLane.Equal(x, y) & TLane.Of(1)) | NotANumber(x) | NotANumber(y);

    /// <summary>The branch that is not taken may be NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane If(TLane condition, TLane then, TLane otherwise) =>
        TLane.Select(TLane.Equal(condition, TLane.Of(0)), otherwise, then) | NotANumber(condition);

    /// <summary>All ones, which is a NaN, where x is NaN; otherwise no bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane NotANumber(TLane x) => TLane.Equal(x, x) ^ TLane.OfBits(ulong.MaxValue);
}

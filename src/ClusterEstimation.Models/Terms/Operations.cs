using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Models.Terms;

/// <summary>All that compiled code can call, a method for each <see cref="Op"/>.</summary>
/// <remarks>Each that a user can write passes NaN on, so that none can hide a path that went wrong.</remarks>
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Exp(TLane x) => LaneMath.Exp(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Log(TLane x) => LaneMath.Log(x);

    public static TLane Tanh(TLane x) => LaneFunctions.Tanh(x);

    public static TLane NormalCdf(TLane x) => NormalLaw.Distribution(x);

    public static TLane NormalQuantile(TLane p) => NormalLaw.Quantile(p);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Floor(TLane x) => LaneFunctions.Floor(x);

    public static TLane Gamma(TLane uniform, TLane shape) => LaneByLane(KeyedDraws.Gamma, uniform, shape);

    public static TLane Poisson(TLane uniform, TLane mean) => LaneByLane(KeyedDraws.Poisson, uniform, mean);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Add(TLane x, TLane y) => x + y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Subtract(TLane x, TLane y) => x - y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Multiply(TLane x, TLane y) => x * y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Divide(TLane x, TLane y) => x / y;

    /// <summary>x^y for x ≥ 0, with 0^0 = 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Power(TLane x, TLane y, TLane throughLog) => TLane.Select(TLane.Equal(y, TLane.Of(0)) & TLane.Equal(x, x), TLane.Of(1), throughLog);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Min(TLane x, TLane y) => TLane.Select(TLane.Less(y, x), y, x) | NotANumber(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Max(TLane x, TLane y) => TLane.AtLeast(x, y) | NotANumber(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane AtLeast(TLane x, TLane y) => TLane.AtLeast(x, y);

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Sign(TLane x) => (x & TLane.Of(-0.0)) | TLane.Of(1);

    /// <summary>1/x, but 0 at 0, so that the root of a floor has no slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Inverse(TLane x) => TLane.Less(TLane.Of(0), TLane.Abs(x)) & (TLane.Of(1) / x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Step(TLane x, TLane y) => TLane.Less(x, y) & TLane.Of(1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TLane LaneByLane(Func<double, double, double> function, TLane x, TLane y)
    {
        var numbers = MemoryMarshal.Cast<TLane, double>(new Span<TLane>(ref x));
        for (var lane = 0; lane < numbers.Length; lane++)
            numbers[lane] = function(numbers[lane], y[lane]);
        return x;
    }

    /// <summary>All ones, which is a NaN, where x is NaN; otherwise no bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane NotANumber(TLane x) => TLane.Equal(x, x) ^ TLane.OfBits(ulong.MaxValue);
}

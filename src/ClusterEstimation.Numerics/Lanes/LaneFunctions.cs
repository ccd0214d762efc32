using System.Runtime.CompilerServices;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Functions that are built on <see cref="LaneMath"/>, and so have the same bits everywhere.</summary>
internal static class LaneFunctions
{
    private const double TwoTo52 = 4503599627370496.0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Floor<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        var (size, shift) = (TLane.Abs(x), TLane.Of(TwoTo52));
        var nearest = (size + shift - shift) | (x & TLane.Of(-0.0));
        return TLane.Select(TLane.Less(size, shift), nearest - (TLane.Less(x, nearest) & TLane.Of(1)), x);
    }

    /// <summary>ln(1 + x), also for small x: the quotient undoes the rounding of 1 + x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane LogOfOnePlus<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        var one = TLane.Of(1);
        var sum = one + x;
        var isOwnAnswer = TLane.Equal(sum, one) | TLane.Equal(x, TLane.Of(double.PositiveInfinity));
        return TLane.Select(isOwnAnswer, x, LaneMath.Log(sum) * (x / (sum - one)));
    }

    /// <summary>(e^2x − 1)/(e^2x + 1), with the rounding of the exponential undone as above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane Tanh<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        var (one, saturated) = (TLane.Of(1), TLane.Of(50));
        var twice = TLane.Abs(x + x);
        twice = TLane.Select(TLane.Less(saturated, twice), saturated, twice);
        var power = LaneMath.Exp(twice);
        var excess = TLane.Select(TLane.Equal(power, one), twice, (power - one) * (twice / LaneMath.Log(power)));
        return (excess / (excess + TLane.Of(2))) | (x & TLane.Of(-0.0));
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics;

/// <summary>Scalar functions that, unlike <see cref="Math"/>, give the same bits on every platform and the same as the vector kernels.</summary>
public static class PortableMath
{
    /// <summary>e^x, within one unit in the last place.</summary>
    public static double Exp(double x) => LaneMath.Exp(Lane128.Of(x))[0];

    /// <summary>The natural logarithm, within one unit in the last place.</summary>
    public static double Log(double x) => LaneMath.Log(Lane128.Of(x))[0];

    /// <summary>x^y for x &gt; 0. Correctly rounded for y = ½ and 1; otherwise within about 1 + 2|y ln x| units in the last place.</summary>
    public static double Pow(double x, double y) => y switch
    {
        0.5 => Math.Sqrt(x),
        1 => x,
        _ => Exp(y * Log(x)),
    };

    /// <summary>Replaces each value by its exponential.</summary>
    internal static void ExpInPlace(Span<double> values) => Apply<Exponential>(values);

    /// <summary>Replaces each value by its logarithm.</summary>
    internal static void LogInPlace(Span<double> values) => Apply<Logarithm>(values);

    private static void Apply<TFunction>(Span<double> values)
        where TFunction : struct, IFunction
    {
        var done = LaneWidth.Bits switch
        {
            512 => Apply<TFunction, Lane512>(values),
            256 => Apply<TFunction, Lane256>(values),
            _ => Apply<TFunction, Lane128>(values),
        };
        foreach (ref var value in values[done..])
            value = TFunction.Of(Lane128.Of(value))[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Apply<TFunction, TLane>(Span<double> values)
        where TFunction : struct, IFunction
        where TLane : unmanaged, ILane<TLane>
    {
        var lanes = MemoryMarshal.Cast<double, TLane>(values);
        foreach (ref var lane in lanes)
            lane = TFunction.Of(lane);
        return lanes.Length * TLane.Count;
    }

    private interface IFunction
    {
        static abstract TLane Of<TLane>(TLane x)
            where TLane : unmanaged, ILane<TLane>;
    }

    private readonly struct Exponential : IFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static TLane Of<TLane>(TLane x)
            where TLane : unmanaged, ILane<TLane> => LaneMath.Exp(x);
    }

    private readonly struct Logarithm : IFunction
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static TLane Of<TLane>(TLane x)
            where TLane : unmanaged, ILane<TLane> => LaneMath.Log(x);
    }
}

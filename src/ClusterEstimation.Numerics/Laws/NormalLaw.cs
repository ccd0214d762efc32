using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Laws;

/// <summary>The standard normal law, to about 15 digits in both tails.</summary>
internal static class NormalLaw
{
    public const double RootOfTwoPi = 2.5066282746310007;
    public const double LogRootOfTwoPi = 0.9189385332046728;

    /// <summary>Beyond this the density is below the least double.</summary>
    private const double Farthest = 40;

    /// <summary>The Chebyshev interpolant of (1 + x) M(x) in (x − 5)/(x + 5), highest power first.</summary>
    private static ReadOnlySpan<double> MillsPolynomial =>
    [
        1.8112260967347372e-10, 6.318780948901826e-11, -2.088583295935736e-09, -1.086523648386374e-09,
        1.4145597990578706e-08, 1.0087722392119776e-08, -8.253898077270971e-08, -6.73905465733782e-08,
        4.970389666100059e-07, 3.2197834378456866e-07, -3.2807170653020335e-06, -1.7723884564269772e-07,
        2.271119224486818e-05, -2.4805456554638137e-05, -0.00013437476752772482, 0.00045704381767146317,
        1.953073725879133e-05, -0.00420129031056989, 0.016348231268666205, -0.03802659218777217,
        0.0615050458410521, -0.06617760077899286, 0.025072179301610688, 0.07778159886873552,
        -0.22948753825211288, 1.1568486282918946,
    ];

    /// <summary>M(x) = (1 − Φ(x))/φ(x), for finite x ≥ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane MillsRatio<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        var mapped = (x - TLane.Of(5)) / (x + TLane.Of(5));
        var sum = TLane.Of(0);
        foreach (var coefficient in MillsPolynomial)
            sum = TLane.MultiplyAdd(sum, mapped, TLane.Of(coefficient));
        return sum / (x + TLane.Of(1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane Density<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        // The exponential would magnify the rounding of x², so that is put back.
        var size = Bounded(x);
        var square = size * size;
        var rounding = TLane.MultiplyAdd(size, size, TLane.Of(0) - square);
        var rough = LaneMath.Exp(square * TLane.Of(-0.5)) * TLane.Of(1 / RootOfTwoPi);
        return TLane.MultiplyAdd(rough, rounding * TLane.Of(-0.5), rough);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane Distribution<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        var tail = TLane.Select(TLane.Equal(x, TLane.Of(0)), TLane.Of(0.5), Density(x) * MillsRatio(Bounded(x)));
        return TLane.Select(TLane.Less(x, TLane.Of(0)), tail, TLane.Of(1) - tail);
    }

    /// <summary>Infinite at 0 and 1, and NaN beyond them.</summary>
    /// <remarks>Newton's method on the log of the tail, from Abramowitz and Stegun's 26.2.22.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane Quantile<TLane>(TLane p)
        where TLane : unmanaged, ILane<TLane>
    {
        var (one, half) = (TLane.Of(1), TLane.Of(0.5));
        var isLower = TLane.Less(p, half);
        var tail = TLane.Select(isLower, p, one - p);
        var logTail = LaneMath.Log(tail);
        var root = TLane.Sqrt(logTail * TLane.Of(-2));
        var x = root - ((TLane.Of(2.30753) + (TLane.Of(0.27061) * root))
            / (one + (root * (TLane.Of(0.99229) + (TLane.Of(0.04481) * root)))));
        for (var step = 0; step < 3; step++)
        {
            var ratio = MillsRatio(x);
            var gap = LaneMath.Log(ratio * TLane.Of(1 / RootOfTwoPi)) - TLane.MultiplyAdd(half * x, x, logTail);
            x = TLane.MultiplyAdd(gap, ratio, x);
        }

        x = TLane.Select(TLane.Equal(tail, TLane.Of(0)), TLane.Of(double.PositiveInfinity), x);
        return TLane.Select(TLane.Equal(p, half), TLane.Of(0), x ^ (isLower & TLane.Of(-0.0)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Bounded<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane> =>
        TLane.Select(TLane.Less(TLane.Of(Farthest), TLane.Abs(x)), TLane.Of(Farthest), TLane.Abs(x));
}

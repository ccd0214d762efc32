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
}

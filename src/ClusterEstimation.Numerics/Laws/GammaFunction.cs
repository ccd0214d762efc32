using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Laws;

/// <summary>Logarithms of the gamma and beta functions of positive numbers, by Stirling's series.</summary>
internal static class GammaFunction
{
    /// <summary>From here on, the terms of the series that are left out are below 1e-17.</summary>
    private const double Large = 20;

    public static double Log(double x)
    {
        var product = 1.0;
        for (; x < Large; x++)
            product *= x;
        var stirling = ((x - 0.5) * PortableMath.Log(x)) - x + NormalLaw.LogRootOfTwoPi + Correction(x);
        return stirling - PortableMath.Log(product);
    }

    public static double LogBeta(double a, double b)
    {
        var (small, large) = (Math.Min(a, b), Math.Max(a, b));
        if (large < Large)
            return Log(a) + Log(b) - Log(a + b);

        // The two large gamma functions nearly cancel, so their series are subtracted term by term.
        var logRatio = LaneFunctions.LogOfOnePlus(Lane64.Of(small / large)).Value;
        var leading = small - ((large - 0.5) * logRatio) - (small * PortableMath.Log(a + b));
        return Log(small) + leading + Correction(large) - Correction(a + b);
    }

    private static double Correction(double x)
    {
        var z = 1 / (x * x);
        return ((1.0 / 12) - (z * ((1.0 / 360) - (z * ((1.0 / 1260) - (z * ((1.0 / 1680) - (z / 1188)))))))) / x;
    }
}

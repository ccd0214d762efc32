using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.Peso.Estimation;

/// <summary>Quantiles of χ² by bisection, since Math.NET's fail in the tails.</summary>
internal static class ChiSquared
{
    /// <summary>The value that is exceeded with the given probability.</summary>
    public static double Above(double probability, int freedom)
    {
        var (low, high) = (0.0, freedom + (20 * Math.Sqrt(freedom)) + 100);
        for (var step = 0; step < 60; step++)
        {
            var middle = (low + high) / 2;
            (low, high) = Significance.ChiSquaredPValue(middle, freedom) > probability ? (middle, high) : (low, middle);
        }

        return high;
    }
}

using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Methods;

/// <summary>The arithmetic of tests and intervals.</summary>
internal static class Significance
{
    /// <summary>1 − level, in decimals: in doubles 1 − 0.9 is below 0.1, which a simulated p-value can equal.</summary>
    public static double Size(double level) => (double)(1 - (decimal)level);

    public static bool Rejects(double p, double level) => p <= Size(level);

    /// <summary>The standard errors that a Wald interval reaches each way.</summary>
    public static double CriticalValue(double level) => Normal.InvCDF(0, 1, (1 + level) / 2);

    public static double ChiSquaredPValue(double statistic, int freedom) => SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2);

    /// <summary>The Monte Carlo error of a share of independent draws, such as a p-value.</summary>
    public static double ErrorOfShare(double share, double draws) => Math.Sqrt(share * (1 - share) / draws);
}

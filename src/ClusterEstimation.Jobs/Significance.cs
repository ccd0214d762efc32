using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Jobs;

/// <summary>The arithmetic of tests and intervals.</summary>
internal static class Significance
{
    /// <summary>1 − level, in decimals: in doubles 1 − 0.9 is below 0.1, which a simulated p-value can equal.</summary>
    public static double Size(double level) => (double)(1 - (decimal)level);

    /// <summary>The level of each of two tests that share a size.</summary>
    public static double LevelOfEachOfTwo(double level) => (double)((1 + (decimal)level) / 2);

    public static bool Rejects(double p, double level) => p <= Size(level);

    /// <summary>The standard errors that a Wald interval reaches each way.</summary>
    public static double CriticalValue(double level) => Normal.InvCDF(0, 1, (1 + level) / 2);

    public static double ChiSquaredPValue(double statistic, int freedom) => SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2);

    /// <summary>The Monte Carlo error of a share of independent draws, such as a p-value.</summary>
    public static double ErrorOfShare(double share, double draws) => Math.Sqrt(share * (1 - share) / draws);

    /// <summary>The distribution-free 95% interval between order statistics, over 2 × 1.96; NaN where the draws are too few for one.</summary>
    public static double ErrorOfQuantile(Func<double, double> quantile, double probability, double draws)
    {
        const double Z = 1.959963984540054;
        var reach = Z * ErrorOfShare(probability, draws);
        return probability > reach && probability + reach < 1 ? (quantile(probability + reach) - quantile(probability - reach)) / (2 * Z) : double.NaN;
    }
}

using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods;

/// <summary>A portmanteau test on four lags, each standardised by its own products, so that changing variance does not pass for correlation.</summary>
internal static class SerialCorrelation
{
    /// <summary>The p-value below which there is a warning.</summary>
    public const double Size = 0.05;

    private const int Lags = 4;

    /// <summary>NaN where there is nothing to test.</summary>
    public static double PValue(double[] residuals)
    {
        var statistic = 0.0;
        for (var lag = 1; lag <= Lags; lag++)
        {
            var products = residuals.Zip(residuals.Skip(lag), (before, now) => before * now).ToArray();
            statistic += products.Sum() * products.Sum() / products.Sum(product => product * product);
        }

        return double.IsFinite(statistic) ? Significance.ChiSquaredPValue(statistic, Lags) : double.NaN;
    }
}

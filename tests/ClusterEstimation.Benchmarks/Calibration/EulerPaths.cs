using ClusterEstimation.Methods.Growth;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>Series that obey an estimated Euler equation under any symmetric shocks.</summary>
/// <remarks>A solved model obeys it only under the shocks for which it was solved, which are light-tailed.</remarks>
internal static class EulerPaths
{
    public const double Lambda = 0.99, Gamma = 1.05;
    public const double Nu = 1.02, Alpha = 0.4, Beta = 0.95, Rho = 2, A = 0.5, Delta = 0.1;
    public const double Threshold = 1.3;

    public static double[] Prices(double[] shocks)
    {
        var (prices, price) = (new double[shocks.Length], Threshold);
        for (var t = 0; t < prices.Length; t++)
        {
            price = Gamma * Math.Min(price, Threshold * PortableMath.Pow(Lambda, t)) * Surprise(shocks[t]);
            prices[t] = price;
        }

        return prices;
    }

    /// <summary>Log capital has the root 0.6, and rises with the shock that lowers the Euler equation's ratio.</summary>
    public static GrowthSample OneSector(double[] shocks)
    {
        var (sample, capital) = (Empty(shocks.Length), 0.2);
        for (var t = 0; t < shocks.Length; t++)
        {
            var ratio = PortableMath.Pow(capital, 1 - Alpha) / (Alpha * Beta) * Surprise(-shocks[t]);
            capital = 0.2 * PortableMath.Pow(capital / 0.2, 0.6) * Surprise(shocks[t]);
            var labour = PortableMath.Pow(Nu, t + 1);
            (sample.Consumption[t], sample.Capital[t]) = (labour, labour * capital);
            sample.Shock[t] = ratio * PortableMath.Pow(Nu, Rho);
        }

        return sample;
    }

    /// <summary>Capital is a share of the consumption above 1/p*.</summary>
    public static GrowthSample TwoSectors(double[] shocks)
    {
        var (sample, consumption, capital) = (Empty(shocks.Length), 1 / Threshold, 0.0);
        for (var t = 0; t < shocks.Length; t++)
        {
            var expected = PortableMath.Pow((capital + Delta) / A, 1 - Alpha) / (Alpha * Beta)
                * Math.Min(1, Threshold * consumption);
            consumption /= Nu * expected * Surprise(shocks[t]);
            capital = 0.15 * Math.Max(0, consumption - (1 / Threshold));
            var labour = PortableMath.Pow(Nu, t + 1);
            (sample.Consumption[t], sample.Capital[t], sample.Shock[t]) = (labour * consumption, labour * capital, 1);
        }

        return sample;
    }

    /// <summary>Cut off on both sides, so that it is positive and its mean stays 1.</summary>
    private static double Surprise(double shock) => 1 + Math.Clamp(shock, -0.8, 0.8);

    private static GrowthSample Empty(int size) => new(new double[size], new double[size], new double[size]);
}

using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>x_t = μ + φ_1 x_{t−1} + … + δ 1(x_{t−1} ≥ c) + σ η_t: Saikkonen and Ripatti (1999), eq. (2.8).</summary>
/// <remarks>A history is a span of x, oldest first, that ends with the present.</remarks>
internal sealed record Fundamental(double Mu, double[] Phi, double Sigma, double Delta, double C)
{
    public int Lags => Phi.Length;

    /// <summary>That of the lower regime.</summary>
    public double Mean => Mu / (1 - Phi.Sum());

    /// <summary>That of either regime alone; NaN unless the autoregression is stationary.</summary>
    public double Sd => Sigma * SdOf(Phi);

    /// <summary>The stationary standard deviation under unit shocks, from the partial autocorrelations; NaN unless all are within ±1.</summary>
    public static double SdOf(double[] phi)
    {
        var variance = 1.0;
        while (phi is [.. var rest, var last])
        {
            var share = 1 - (last * last);
            if (!(share > 0))
                return double.NaN;
            (variance, phi) = (variance / share, [.. rest.Select((value, i) => (value + (last * rest[^(i + 1)])) / share)]);
        }

        return Math.Sqrt(variance);
    }

    /// <summary>Φ.</summary>
    public static double Probability(double z) => SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2;

    /// <summary>The next value's mean in the lower regime.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Forecast(ReadOnlySpan<double> history)
    {
        var (phi, mean) = (Phi, Mu);
        for (var lag = phi.Length; lag > 0; lag--)
            mean += phi[lag - 1] * history[^lag];
        return mean;
    }

    /// <summary>The weight of x_{t−k} in the discounted sum of forecasts, times a = 1 − Σ α^i φ_i; and a.</summary>
    public (double[] Weights, double A) Discounted(double alpha)
    {
        var (weights, sum) = (new double[Lags], 0.0);
        for (var lag = Lags - 1; lag >= 0; lag--)
            weights[lag] = sum = alpha * (Phi[lag] + sum);
        weights[0] = 1;
        return (weights, 1 - sum);
    }

    /// <summary>G where δ = 0, when every forecast is normal, for each history that ends in the last so many values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftsWithoutFeedback(double alpha, ReadOnlySpan<double> x, Span<double> shifts, CancellationToken cancellation)
    {
        var (loadings, variance, discount, mean, first) = ((double[])Phi.Clone(), 1.0, alpha * alpha, Mean, x.Length - shifts.Length);
        shifts.Clear();
        for (; discount > 1e-13 && loadings.Max(Math.Abs) > 1e-11; discount *= alpha)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var t = 0; t < shifts.Length; t++)
            {
                var gap = mean - C;
                for (var lag = 0; lag < loadings.Length; lag++)
                    gap += loadings[lag] * (x[first + t - lag] - mean);
                shifts[t] += discount * Probability(gap / (Sigma * Math.Sqrt(variance)));
            }

            var response = loadings[0];
            variance += response * response;
            for (var lag = 0; lag < loadings.Length; lag++)
                loadings[lag] = (response * Phi[lag]) + (lag + 1 < loadings.Length ? loadings[lag + 1] : 0);
        }

        var rest = discount / (1 - alpha) * Probability((mean - C) / Sd);
        foreach (ref var shift in shifts)
            shift += rest;
    }
}

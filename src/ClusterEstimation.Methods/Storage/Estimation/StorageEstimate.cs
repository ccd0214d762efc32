using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>Parameters with what the sample says of them. Lists hold λ, p* and γ, with NaN for a number that does not exist.</summary>
internal sealed record StorageEstimate(StorageParameters Parameters, int Count, int Stockouts, double SumOfSquares, double[] Errors, double[] PaperErrors)
{
    public static readonly string[] Names = ["lambda", "p_star", "gamma"];

    /// <summary>With no stock-out, λ and p* are not identified.</summary>
    public double[] Values => Stockouts == 0 ? [double.NaN, double.NaN, Parameters.Gamma] : [Parameters.Lambda, Parameters.Threshold, Parameters.Gamma];

    public static bool IsStockout(PriceSample sample, StorageParameters parameters, int row) => Gap(sample, parameters, row) > ThresholdRules.Tie;

    /// <param name="sample">The prices.</param>
    /// <param name="parameters">Any values.</param>
    /// <param name="knownTrend">Whether the sandwich treats λ as known, and so has no error for it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static StorageEstimate Of(PriceSample sample, StorageParameters parameters, bool knownTrend = false)
    {
        var (n, gamma) = (sample.Count, parameters.Gamma);
        var shares = n <= 4096 ? stackalloc double[n] : new double[n];
        for (var i = 0; i < n; i++)
            shares[i] = -double.MaxNative(Gap(sample, parameters, i), 0);
        PortableMath.ExpInPlace(shares);

        // The gradient is in ln p*, γ and n ln λ, whose columns are of one size.
        var sums = new NormalEquations(knownTrend ? 2 : 3);
        double a = 0, b = 0, c = 0;
        var stockouts = 0;
        Span<double> gradient = stackalloc double[3];
        for (var i = 0; i < n; i++)
        {
            var (v, e, isStockout) = (shares[i], sample.Ratios[i] - (gamma * shares[i]), IsStockout(sample, parameters, i));
            if (isStockout)
            {
                (gradient[0], gradient[1], gradient[2]) = (gamma * v, v, gamma * v * (i + 1) / n);
                sums.Add(e, knownTrend ? gradient[..2] : gradient);
                (a, c, stockouts) = (a + (e * e * v * v), c + (v * v), stockouts + 1);
            }
            else
            {
                sums.AddAlong(1, e, v);
                b += e * e;
            }
        }

        var (lambda, threshold, m) = (parameters.Lambda, parameters.Threshold, (double)(n - stockouts));
        double[] none = [double.NaN, double.NaN, double.NaN];
        var errors = stockouts >= ThresholdRules.FewestRows && m >= ThresholdRules.FewestRows && sums.SandwichErrors() is { } scaled
            ? [knownTrend ? double.NaN : lambda * scaled[2] / n, threshold * scaled[0], scaled[1]]
            : none;

        // Theorem 3 with sample moments, and with Σ₁ as its proof has it.
        var paper = stockouts > 0 && m > 0
            ? [lambda * Math.Sqrt(12 * a) / (gamma * c * n), threshold / gamma * Math.Sqrt((4 * a / (c * c)) + (b / (m * m))), Math.Sqrt(b) / m]
            : none;
        return new StorageEstimate(parameters, n, stockouts, sums.SumOfSquares, errors, paper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Gap(PriceSample sample, StorageParameters parameters, int row) => sample.LogPrices[row] - parameters.LogThresholdAt(row + 1);
}

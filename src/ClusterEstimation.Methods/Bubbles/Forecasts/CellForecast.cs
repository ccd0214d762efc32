using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.Bubbles.Forecasts;

/// <summary>The law of y_{T+k} given y_T under one cell after another, from one bank of shocks. One thread uses it at a time.</summary>
internal sealed class CellForecast(BubbleForecastSettings settings, double[] y, double? sigma, long seed)
{
    private readonly double[] _paths = new double[settings.Draws];
    private readonly double[] _sorted = new double[settings.Draws];
    private readonly double[] _roots = new double[settings.Draws];
    private readonly double[][] _rootShocks = Bank(settings, seed, ShockChannel.Root);
    private readonly double[][] _levelShocks = Bank(settings, seed, ShockChannel.Level);

    public static IReadOnlyList<double> Probabilities { get; } = [0.05, 0.25, 0.5, 0.75, 0.95];

    /// <summary>The statistics at each horizon that are in the series' units: the mean, the standard deviation and the quantiles.</summary>
    public static int InUnits => 2 + Probabilities.Count;

    /// <summary>The σ at which the Gaussian likelihood of v_t = y_t − m y_{t−1}, with variance σ² + Var(ρ) y²_{t−1}, stops rising.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double FittedSigma(double[] y, RootLaw root)
    {
        var (mean, variance, low, high) = (root.Mean, root.Variance, 1e-40, 1e4 * (1 + (root.Mean * root.Mean)));
        for (var halving = 0; halving < 30; halving++)
        {
            var (trial, score) = (Math.Sqrt(low * high), 0.0);
            for (var t = 1; t < y.Length; t++)
            {
                var (v, total) = (Math.FusedMultiplyAdd(-mean, y[t - 1], y[t]), trial + (variance * y[t - 1] * y[t - 1]));
                score += ((v * v) - total) / (total * total);
            }

            (low, high) = score > 0 ? (trial, high) : (low, trial);
        }

        return Math.Sqrt(high);
    }

    /// <summary>σ; then for each horizon the mean, the standard deviation, the quantiles, and the probability of each growth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Describe(RootLaw root, Action<double, double> addWithError, CancellationToken cancellation)
    {
        var (last, shockSd) = (y[^1], sigma ?? FittedSigma(y, root));
        var (mean, variance, m, rootVariance) = (last, 0.0, root.Mean, root.Variance);
        Func<double, double> quantile = Quantile;
        addWithError(shockSd, 0);
        Array.Fill(_paths, last);
        for (var step = 0; step < settings.Horizon; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            (mean, variance) = (m * mean, ((rootVariance + (m * m)) * variance) + (rootVariance * mean * mean) + (shockSd * shockSd));
            addWithError(mean, 0);
            addWithError(Math.Sqrt(variance), 0);

            for (var draw = 0; draw < _roots.Length; draw++)
                _roots[draw] = root.Drift + (root.Volatility * _rootShocks[step][draw]);
            PortableMath.ExpInPlace(_roots);
            for (var draw = 0; draw < _paths.Length; draw++)
                _sorted[draw] = _paths[draw] = (_roots[draw] * _paths[draw]) + (shockSd * _levelShocks[step][draw]);
            Array.Sort(_sorted);
            foreach (var p in Probabilities)
                addWithError(Quantile(p), Significance.ErrorOfQuantile(quantile, p, _sorted.Length));

            foreach (var growth in settings.Growth.Points)
            {
                var reached = 0;
                foreach (var value in _paths)
                    reached += Math.Sign(last) * value >= growth * Math.Abs(last) ? 1 : 0;
                var share = last == 0 ? double.NaN : (double)reached / _paths.Length;
                addWithError(share, Significance.ErrorOfShare(share, _paths.Length));
            }
        }
    }

    private static double[][] Bank(BubbleForecastSettings settings, long seed, int channel) =>
    [
        .. Enumerable.Range(0, settings.Horizon).Select(step =>
        {
            var shocks = new double[settings.Draws];
            JobSeed.Stream(seed, RandomPurpose.Data, replication: 1, step, channel).FillNormal(shocks);
            return shocks;
        }),
    ];

    private double Quantile(double p) => SortedArrayStatistics.QuantileCustom(_sorted, p, QuantileDefinition.R7);
}

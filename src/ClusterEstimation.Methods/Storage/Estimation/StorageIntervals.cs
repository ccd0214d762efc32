using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>The intervals and the test that a fit reports, from the draws of <see cref="PairsBootstrap"/>.</summary>
/// <remarks>They are found in logarithms, so that they stay positive and units do not matter.</remarks>
internal sealed class StorageIntervals
{
    // Chosen by simulation, on other samples than those of the calibration check.
    private const double BiasFactor = 12;

    private readonly StorageParameters _estimate;
    private readonly StorageParameters[] _draws;
    private readonly double _level, _widening, _biasAllowance;

    public StorageIntervals(PriceSample sample, StorageEstimate fit, ReplicationResults draws, double level)
    {
        (_estimate, _level, _widening) = (fit.Parameters, level, ThresholdRules.Widening(fit.Stockouts, fit.Count));
        _draws = [.. Enumerable.Range(0, draws.Succeeded).Select(draw => Read(draws.Row(draw)))];
        var gamma = Widened(parameters => PortableMath.Log(parameters.Gamma)).Interval(level).Exp();
        if (fit.Stockouts == 0)
        {
            OfParameters = [BootstrapInterval.None, BootstrapInterval.None, gamma];
            return;
        }

        // Least squares puts the threshold too low, as it does an autoregressive root, by an amount of the order of
        // the spread of log prices over the number of stock-outs. Resampled rows have no dynamics, and cannot see that.
        _biasAllowance = BiasFactor * sample.Spread / fit.Stockouts;
        var trend = Widened(parameters => parameters.LogLambda);
        OfParameters = [trend.Interval(level).Exp(), OfLogThreshold(t: 0).Exp(), gamma];
        NoTrend = trend.PValue(0);
    }

    /// <summary>The intervals of λ, p* and γ.</summary>
    public BootstrapInterval[] OfParameters { get; }

    /// <summary>The test of λ = 1, which rejects just when the interval of λ leaves 1 out.</summary>
    public (double P, double Error) NoTrend { get; } = (double.NaN, double.NaN);

    /// <summary>The interval of ln λ^t p*.</summary>
    public BootstrapInterval OfLogThreshold(int t)
    {
        var (lower, upper) = Widened(parameters => parameters.LogThresholdAt(t)).Interval(_level);
        return new(lower, upper with { Value = upper.Value + _biasAllowance });
    }

    private static StorageParameters Read(ReadOnlySpan<double> draw) => double.IsNaN(draw[0])
        ? new(double.NaN, double.NaN, draw[2])
        : new(PortableMath.Log(draw[0]), PortableMath.Log(draw[1]), draw[2]);

    private BootstrapDraws Widened(Func<StorageParameters, double> quantity)
    {
        var estimate = quantity(_estimate);
        return new(Array.ConvertAll(_draws, draw => estimate + (_widening * (quantity(draw) - estimate))));
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage;

/// <summary>Simulates prices P_t = λ^t p_t for t = 1..T, as logarithms. One thread at a time may use it.</summary>
internal sealed class PricePath(StorageMarket market, Policy policy, int size)
{
    private readonly double[] _harvests = new double[market.Settings.BurnIn + size];
    private readonly double[] _consumption = new double[market.Settings.BurnIn + size];
    private readonly double[] _stocks = new double[market.Settings.BurnIn + size];

    /// <summary>Null, or why there is no sample.</summary>
    /// <param name="stream">The harvests' shocks.</param>
    /// <param name="skipped">How many of them come before the burn-in.</param>
    /// <param name="logPrices">Receives ln P_t.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string? Simulate(RandomStream stream, long skipped, Span<double> logPrices)
    {
        Shocks.Fill(market.Settings.Shocks, stream, skipped, _harvests);
        foreach (ref var harvest in _harvests.AsSpan())
            harvest = market.Harvest(harvest);
        if (!policy.Simulate(_harvests, _consumption, _stocks))
            return "stocks left the solver's grid";

        var (burnIn, logLambda, finite) = (market.Settings.BurnIn, PortableMath.Log(market.Settings.Lambda), true);
        for (var t = 0; t < size; t++)
            logPrices[t] = market.Price(_consumption[burnIn + t]);
        PortableMath.LogInPlace(logPrices);
        for (var t = 0; t < size; t++)
            finite &= Math.Abs(logPrices[t] += logLambda * (t + 1)) < 700;
        return finite ? null : "a harvest gave no positive price";
    }

    /// <summary>The latest sample. Harvests and stocks are detrended.</summary>
    public Table Describe(ReadOnlySpan<double> logPrices)
    {
        var sample = new Table("sample", "t", "price", "threshold", "stockout", "harvest", "stocks");
        var (logLambda, burnIn) = (PortableMath.Log(market.Settings.Lambda), market.Settings.BurnIn);
        for (var t = 0; t < size; t++)
        {
            var (threshold, stocks) = (policy.Threshold * PortableMath.Exp(logLambda * (t + 1)), _stocks[burnIn + t]);
            sample.Add(t + 1, PortableMath.Exp(logPrices[t]), threshold, stocks == 0, _harvests[burnIn + t], stocks);
        }

        return sample;
    }
}

using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Growth;

/// <summary>C_t, K_t and h_t for t = 1..T. K_t is what is saved in period t, after h_t is seen.</summary>
internal sealed record GrowthSample(double[] Consumption, double[] Capital, double[] Shock)
{
    public const int MinSize = 10;
    public const int MaxSize = 100_000;
    public const string LeftTheGrid = "capital left the solver's grid";

    /// <summary>Null if the path leaves the solver's grid.</summary>
    public static GrowthSample? Simulate(Economy economy, Policy policy, int size, RandomStream stream)
    {
        var burnIn = economy.Settings.BurnIn;
        var (shocks, consumption, capital) = (new double[burnIn + size], new double[burnIn + size], new double[burnIn + size]);
        Shocks.Fill(economy.Settings.Shocks, stream, skipped: 0, shocks);
        shocks = Array.ConvertAll(shocks, economy.Harvest);
        if (!policy.Simulate(shocks, consumption, capital))
            return null;

        var logNu = PortableMath.Log(economy.Settings.Nu);
        double[] labour = [.. Enumerable.Range(1, size).Select(t => logNu * t)];
        PortableMath.ExpInPlace(labour);
        double[] Trending(double[] detrended) => [.. labour.Select((trend, row) => trend * detrended[burnIn + row])];
        return new(Trending(consumption), Trending(capital), shocks[burnIn..]);
    }

    public Table Describe()
    {
        var sample = new Table("sample", "t", "consumption", "capital", "shock");
        for (var row = 0; row < Consumption.Length; row++)
            sample.Add(row + 1, Consumption[row], Capital[row], Shock[row]);
        return sample;
    }
}

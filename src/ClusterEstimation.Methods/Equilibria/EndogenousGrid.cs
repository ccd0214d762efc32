using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Equilibria;

/// <summary>Solves a <see cref="SavingModel"/> by Carroll's (2006) method: for each stock on a grid, the resources at which it is chosen.</summary>
internal static class EndogenousGrid
{
    private const int MostIterations = 50_000;
    private const int MostGrids = 6;
    private const int TrialPeriods = 20_000;
    private const double Tolerance = 1e-12;

    /// <summary>Widens the grid until a trial path, the same for every job, stays in its lower half.</summary>
    /// <exception cref="JobFailedException">There is no stationary solution to be found.</exception>
    public static Policy Solve(SavingModel model, CancellationToken cancellation)
    {
        var harvests = new double[TrialPeriods];
        Shocks.Fill(ShockDraws.Nodes, new RandomStream(Seed: 0, RandomPurpose.Shocks), skipped: 0, harvests);
        harvests = Array.ConvertAll(harvests, model.Harvest);
        var (consumption, stocks) = (new double[TrialPeriods], new double[TrialPeriods]);
        for (var (grids, top) = (0, model.Top); grids < MostGrids; grids++, top *= 4)
        {
            var policy = Iterate(model, top, cancellation);
            if (policy.Simulate(harvests, consumption, stocks) && stocks.Max() is var most && most <= top / 2)
                return policy.WithEulerErrorOver(stocks.Min(), most);
        }

        throw new JobFailedException($"At these settings {model.StockName} grow without bound, so there is no stationary equilibrium to simulate.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Policy Iterate(SavingModel model, double top, CancellationToken cancellation)
    {
        var n = model.GridPoints;
        double[] stocks = [.. Enumerable.Range(0, n).Select(i => i / (n - 1.0)).Select(share => model.Bottom + ((top - model.Bottom) * share * share))];
        double[] harvests = [.. Shocks.Nodes.Select(model.Harvest)];
        double[][] futures = [.. harvests.Select(h => Array.ConvertAll(stocks, x => model.Resources(x, h)))];
        double[][] returns = [.. harvests.Select(h => Array.ConvertAll(stocks, x => model.Return(x, h) / harvests.Length))];

        var (prices, next) = (new double[n], new double[n]);
        var (consumption, resources, slopes) = (new double[n], new double[n], new double[n]);
        Array.Fill(prices, model.Price(model.Resources(model.FirstStock, model.Harvest(0))));
        for (var (iteration, change) = (0, double.MaxValue); iteration < MostIterations && double.IsFinite(change); iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < n; i++)
                resources[i] = stocks[i] + (consumption[i] = model.Demand(prices[i]));
            if (change < Tolerance)
                return new Policy(model, resources, stocks, eulerError: double.NaN);

            // Interpolating consumption, not the price, is exact where the policy is linear. Beyond the grid it is extended.
            for (var i = 0; i < n - 1; i++)
                slopes[i] = (consumption[i + 1] - consumption[i]) / (resources[i + 1] - resources[i]);
            Array.Clear(next);
            for (var node = 0; node < harvests.Length; node++)
            {
                var (future, weights) = (futures[node], returns[node]);
                for (var (i, j) = (0, 0); i < n; i++)
                {
                    var z = future[i];
                    while (j < n - 2 && resources[j + 1] < z)
                        j++;
                    var price = z >= resources[n - 1] ? prices[n - 1]
                        : model.Price(z <= resources[0] ? z * consumption[0] / resources[0] : consumption[j] + (slopes[j] * (z - resources[j])));
                    next[i] += weights[i] * price;
                }
            }

            change = 0;
            for (var i = 0; i < n; i++)
                change = Math.Max(change, Math.Abs(next[i] - prices[i]) / next[0]);
            (prices, next) = (next, prices);
        }

        throw new JobFailedException("The solver did not converge. The model may have no equilibrium at these settings, or discount the future too little.");
    }
}

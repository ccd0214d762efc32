using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Growth;
using ClusterEstimation.Methods.Growth.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Benchmarks.Calibration;

internal static class GrowthScenarios
{
    private const long Seed = 0x67726f77;
    private const int Draws = 199;

    /// <summary><c>few-rows</c> is about se, and <c>fragile-bounds</c> about the seed, so neither counts.</summary>
    private static readonly string[] Distrust = ["not-identified", "exact-fit"];

    private static readonly GrowthModelSettings One = new() { Rho = EulerPaths.Rho };

    private static readonly GrowthModelSettings Two =
        new() { Model = GrowthModel.TwoSector, Alpha = EulerPaths.Alpha, A = EulerPaths.A, Delta = EulerPaths.Delta };

    public static IEnumerable<Scenario> All =>
    [
        Solved("one sector, T = 60", One, size: 60),
        Solved("one sector, T = 25, no trend", One with { Nu = 1 }, size: 25),
        Solved("one sector, T = 60, persistent capital", One with { Alpha = 0.8, Rho = 5 }, size: 60),
        Solved("one sector, T = 60, large shocks, units of 1e8", One with { ShockSd = 0.5 }, size: 60, unit: 1e8),
        Euler("one sector, T = 60, heavy tails", One, HeavyTails),
        Euler("one sector, T = 60, volatility triples", One, Break),
        Solved("two sectors, T = 60", Two, size: 60),
        Solved("two sectors, T = 30, no trend", Two with { Nu = 1 }, size: 30),
        Solved("two sectors, T = 60, large shocks, units of 1e-8", Two with { ShockSd = 0.8 }, size: 60, unit: 1e-8),
        Solved("two sectors, T = 100, capital seldom zero", Two with { Delta = 0.075 }, size: 100)
            with { IsReliable = false },
        Euler("two sectors, T = 60, heavy tails", Two, HeavyTails),
        Euler("two sectors, T = 60, volatility triples", Two, Break),
    ];

    private static double[] HeavyTails(Noise noise) => noise.HeavyTailed(60, degrees: 4).Times(0.1);

    private static double[] Break(Noise noise) => noise.WithBreak(60, factor: 3).Times(0.05);

    /// <summary>The unit is that of consumption. p* is a marginal utility, and so is in its reciprocal.</summary>
    private static Scenario Solved(string design, GrowthModelSettings settings, int size, double unit = 1)
    {
        var economy = Economy.Of(settings);
        var policy = new Lazy<Policy>(() => Policy.Of(economy).RunInline());
        GrowthSample Draw(int number)
        {
            var stream = new RandomStream(Seed, RandomPurpose.Data, number);
            var sample = GrowthSample.Simulate(economy, policy.Value, size, stream)
                ?? throw new InvalidOperationException(GrowthSample.LeftTheGrid);
            return sample with { Consumption = sample.Consumption.Times(unit) };
        }

        var names = GrowthRegression.Names(settings.Model);
        return Of(design, settings, Draw, i => economy.Truth(policy.Value)[i] / (names[i] == "p_star" ? unit : 1));
    }

    private static Scenario Euler(string design, GrowthModelSettings known, Func<Noise, double[]> shocks)
    {
        var isOne = known.Model == GrowthModel.OneSector;
        Func<double[], GrowthSample> path = isOne ? EulerPaths.OneSector : EulerPaths.TwoSectors;
        double[] truth = [EulerPaths.Nu, isOne ? EulerPaths.Alpha : EulerPaths.Threshold, EulerPaths.Beta];
        return Of(design, known, number => path(shocks(new Noise(number))), i => truth[i]);
    }

    private static Scenario Of(
        string design, GrowthModelSettings settings, Func<int, GrowthSample> draw, Func<int, double> truth)
    {
        var known = settings.Model == GrowthModel.OneSector
            ? FormattableString.Invariant($"rho: {settings.Rho}")
            : FormattableString.Invariant(
                $"model: two-sector, alpha: {settings.Alpha}, a: {settings.A}, delta: {settings.Delta}");
        Result Fit(int number)
        {
            var sample = draw(number);
            return Samples.Fit(
                $"{{method: growth.fit, {known}, draws: {Draws}, seed: {number}, data: {{file: DATA}}}}",
                ("consumption", sample.Consumption), ("capital", sample.Capital), ("shock", sample.Shock));
        }

        var claims = GrowthRegression.Names(settings.Model)
            .Select((name, i) => new Claim(name, fit => Claim.Interval(name, truth(i)).IsFalse(fit)));
        return new($"growth.fit, draws: {Draws}", design, Count: 300, Fit, [.. claims])
        {
            Warnings = Distrust,
            IsReliable = true,
        };
    }
}

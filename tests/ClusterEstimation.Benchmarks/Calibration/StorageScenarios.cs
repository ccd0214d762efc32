using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Storage;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Benchmarks.Calibration;

internal static class StorageScenarios
{
    private const long Seed = 0x73746f72;
    private const int Draws = 399;

    /// <summary><c>few-rows</c> is about se, and <c>fragile-bounds</c> about the seed, so neither counts.</summary>
    private static readonly string[] Distrust =
        ["may-be-random-walk", "no-stockouts", "few-stockouts", "few-storage-rows", "not-identified", "trend-on-edge"];

    private static readonly Claim NoTrend = Claim.Test("no trend", fit => fit.Values["p_no_trend"].Number);

    private static readonly StorageModelSettings Paper = new() { Shocks = ShockDraws.Nodes };
    private static readonly StorageModelSettings Annual = Paper with { R = 0.02, Lambda = 0.995 };

    private static readonly StorageModelSettings Monthly =
        Paper with { Design = 3, R = 0.003, B = 5, HarvestSd = 0.05, BurnIn = 1000, Lambda = 0.9995 };

    public static IEnumerable<Scenario> All =>
    [
        Market("T = 62, r = 2%", Annual, size: 62),
        Market("T = 30, r = 2%", Annual, size: 30),
        Market("T = 62, r = 2%, no trend", Annual with { Lambda = 1 }, size: 62),
        Market("monthly, rare stock-outs, T = 600", Monthly, size: 600),
        Market("no trend, T = 200, units of 1e-8", Paper with { Lambda = 1 }, size: 200, unit: 1e-8)
            with { IsReliable = true },
        Market("5% depreciation, T = 100, units of 1e8", Paper with { Depreciation = 0.05 }, size: 100, unit: 1e8)
            with { IsReliable = true },
        Euler("heavy tails, T = 100", noise => noise.HeavyTailed(100, degrees: 4).Times(0.15)),
        Euler("volatility triples, T = 100", noise => noise.WithBreak(100, factor: 3).Times(0.07)),
        Walk("random walk, heavy tails, T = 100", noise => noise.HeavyTailed(100)),
        Walk("random walk, volatility triples, T = 100", noise => noise.WithBreak(100, factor: 3)),
    ];

    private static Scenario Market(string design, StorageModelSettings settings, int size, double unit = 1)
    {
        var market = new StorageMarket(settings);
        var policy = new Lazy<Policy>(() => Policy.Of(market).RunInline());
        Result Draw(int sample)
        {
            var (path, logPrices) = (new PricePath(market, policy.Value, size), new double[size]);
            return path.Simulate(new RandomStream(Seed, RandomPurpose.Data, sample), skipped: 0, logPrices) is { } cause
                ? throw new InvalidOperationException(cause)
                : Fit(Array.ConvertAll(logPrices, PortableMath.Exp).Times(unit), sample);
        }

        return Of(design, Draw, Claims(settings.Lambda, () => unit * policy.Value.Threshold, market.Gamma));
    }

    private static Scenario Euler(string design, Func<Noise, double[]> shocks) => Of(
        design,
        sample => Fit(EulerPaths.Prices(shocks(new Noise(sample))), sample),
        Claims(EulerPaths.Lambda, () => EulerPaths.Threshold, EulerPaths.Gamma));

    /// <summary>Nothing is stored, and the log price has no drift.</summary>
    private static Scenario Walk(string design, Func<Noise, double[]> shocks)
    {
        Result Draw(int sample)
        {
            var logPrices = Noise.Autoregression(shocks(new Noise(sample)).Times(0.1), root: 1);
            return Fit(Array.ConvertAll(logPrices, PortableMath.Exp), sample);
        }

        return Of(design, Draw, NoTrend);
    }

    private static Scenario Of(string design, Func<int, Result> draw, params Claim[] claims) =>
        new($"storage.fit, draws: {Draws}", design, Count: 200, draw, claims) { Warnings = Distrust };

    /// <summary>The threshold is asked for late, so that a market is solved only if its scenario runs.</summary>
    private static Claim[] Claims(double lambda, Func<double> threshold, double gamma)
    {
        Claim[] intervals =
        [
            Claim.Interval("lambda", lambda),
            new("p_star", fit => Claim.Interval("p_star", threshold()).IsFalse(fit)),
            Claim.Interval("gamma", gamma),
            new("middle threshold", fit => BandMisses(fit.Table("prices"), threshold(), lambda)),
        ];
        return lambda == 1 ? [.. intervals, NoTrend] : intervals;
    }

    private static bool? BandMisses(Table prices, double threshold, double lambda)
    {
        var t = prices.RowCount / 2;
        double End(string column) => prices.Values(column)[t - 1];
        return Claim.Misses(End("threshold_lower"), End("threshold_upper"), threshold * PortableMath.Pow(lambda, t));
    }

    private static Result Fit(double[] prices, int seed) => Samples.Fit(
        $"{{method: storage.fit, draws: {Draws}, seed: {seed}, data: {{file: DATA, column: price}}}}",
        ("price", prices));
}

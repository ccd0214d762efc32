using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class ArRootTests
{
    [Theory]
    [InlineData("velocity", 0, 0.962362, 0.023477, 0.957, 0.007, 1.034, 0.004)]
    [InlineData("gnpperca", 1, 0.815540, 0.052366, 0.763, 0.009, 0.981, 0.035)]
    [UsesSharedData]
    public void The_Nelson_Plosser_series_have_their_known_intervals(
        string column, int lag, double root, double error, double lower, double lowerWithin, double upper, double upperWithin)
    {
        var file = Needs.SharedFile("data/bubbles-nelson-plosser.csv");
        var result = Written.Run(
            $"{{method: bubbles.ar-root, terms: trend, order: {lag + 1}, data: {{file: '{file}', column: {column}}}}}",
            "bootstrap=resampled");
        Assert.Equal(root, result.Value("rho_hat"), 1e-6);
        Assert.Equal(error, result.Value("se"), 1e-6);
        Assert.Equal(lower, result.Value("lower"), lowerWithin);
        Assert.Equal(upper, result.Value("upper"), upperWithin);
        Assert.Equal(column == "gnpperca", Bubble.Codes(result).Contains("fragile-end"));
    }

    [Theory]
    [InlineData(1, 0, Deterministic.Trend)]
    [InlineData(0.9, 2, Deterministic.Intercept)]
    [InlineData(1.03, 1, Deterministic.None)]
    public void Intervals_cover_and_the_root_is_median_unbiased(double root, int lag, Deterministic terms)
    {
        const int Samples = 300;
        var results = Enumerable.Range(1, Samples).Select(seed =>
            new BubbleArRoot().Run(new() { Data = Simulate(root, lag, seed), Order = lag + 1, Terms = terms, Draws = 99, Points = 40 }, seed)).ToList();
        Near.Simulated(0.9, (results.Count(one => one.Value("lower") < root && root < one.Value("upper")) / (double)Samples, Math.Sqrt(0.09 / Samples)));
        Near.Simulated(0.5, (results.Count(one => one.Value("median_unbiased") < root) / (double)Samples, Math.Sqrt(0.25 / Samples)));
    }

    /// <summary>Dickey and Fuller's 5% points at T = 100, from Fuller (1976), table 8.5.2.</summary>
    [Theory]
    [InlineData(Deterministic.None, -1.95)]
    [InlineData(Deterministic.Intercept, -2.89)]
    [InlineData(Deterministic.Trend, -3.45)]
    public void At_a_unit_root_the_quantiles_are_those_of_Dickey_and_Fuller(Deterministic terms, double expected)
    {
        var grid = new BubbleArRoot().Run(new() { Data = Simulate(1, 0, seed: 1), Terms = terms, Draws = 9999, Points = 400 }).Table("grid");
        var nearest = Bubble.Numbers(grid, "root").Zip(Bubble.Numbers(grid, "quantile_lower")).MinBy(point => Math.Abs(point.First - 1));
        Assert.Equal(expected, nearest.Second, 0.08);
    }

    [Fact]
    public void A_drift_and_an_explosive_start_are_warned_of()
    {
        var drifting = new Series(Simulate(1, 0, seed: 1).Values.Select((y, t) => 100 + y + (0.5 * t)));
        string[] Codes(Deterministic terms) => [.. Bubble.Codes(new BubbleArRoot().Run(new() { Data = drifting, Terms = terms, Draws = 199 }))];
        Assert.Equal(["series-drifts", "roots-above-one"], Codes(Deterministic.Intercept)[..2]);
        Assert.DoesNotContain("series-drifts", Codes(Deterministic.Trend));
        Assert.DoesNotContain("roots-above-one", Codes(Deterministic.None));
    }

    [Fact]
    public void A_series_without_shocks_is_refused() => Assert.Contains("no shocks to resample", Assert.Throws<SettingException>(() =>
        new BubbleArRoot().Run(new() { Data = new(Enumerable.Range(1, 40).Select(t => Math.Pow(1.05, t))) })).Message);

    private static Series Simulate(double root, int lag, long seed)
    {
        var y = new double[100];
        new RandomStream(seed, RandomPurpose.Data).FillNormal(y);
        for (var t = 1; t < y.Length; t++)
            y[t] += (root * y[t - 1]) + (lag > 0 && t > lag ? 0.4 * (y[t - lag] - y[t - lag - 1]) : 0);
        return new(y);
    }
}

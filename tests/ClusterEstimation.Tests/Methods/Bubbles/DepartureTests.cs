using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Methods.Bubbles;

/// <summary>A start away from zero, persistent shocks to the root, and dividends.</summary>
public class DepartureTests
{
    [Fact]
    public void A_start_adds_its_own_geometric_path()
    {
        const string Job = "{method: bubbles.simulate, sample_size: 100, phi: -0.5, lambda: 0}";
        var (plain, started) = (Column(Written.Run(Job), "y"), Column(Written.Run(Job, "initial_value=40"), "y"));
        Assert.All(started.Index(), y =>
            Assert.Equal(plain[y.Index] + (40 * Math.Exp(-0.05 * (y.Index + 1))), y.Item, 1e-10));
    }

    /// <summary>With additive shocks that are negligible beside the start, ln(y_t/y_{t−1}) is the log root.</summary>
    [Fact]
    public void The_log_root_has_the_given_autocorrelation_and_the_same_variance()
    {
        const int Length = 10_000;
        var result = Written.Run(
            "{method: bubbles.simulate, sample_size: 10000, phi: 0, lambda: 0.1, sigma: 1e-60, initial_value: 1, " +
            "persistence: 0.6}");
        var y = Column(result, "y");
        double[] logRoots = [.. y.Zip(y.Skip(1), (before, now) => Math.Log(now / before))];
        Near.Simulated(0.6, (Correlation.Pearson(logRoots[..^1], logRoots[1..]), Math.Sqrt(0.64 / Length)));
        Near.Simulated(0.01, (logRoots.StandardDeviation(), 0.01 * Math.Sqrt(1.36 / 0.64 / 2 / Length)));
        Assert.Equal(0.04, result.Value("c"), 1e-15);
    }

    [Fact]
    public void A_studys_statistics_are_those_of_the_simulated_path()
    {
        var (root, departure, path) = (new RootLaw(-0.01, 0.1), new Departure(25, 0.7), new double[200]);
        var stream = new RandomStream(3, RandomPurpose.Data);
        BubbleSimulation.Simulate(root, sigma: 2, stream, path, departure);
        var statistics = new PathStatistics<Lane128>(path.Length);
        statistics.Draw(stream);
        statistics.Depart(root, departure, sigma: 2);
        var leastSquares = path.Zip(path.Skip(1), (x, y) => x * y).Sum() / path.SkipLast(1).Sum(x => x * x);
        Assert.Equal(leastSquares, root.Mean + statistics.Measure(root).Deviation[0], 1e-12);
    }

    [Fact]
    public void A_study_shows_that_persistent_shocks_spoil_the_test()
    {
        const string Study = "{method: bubbles.monte-carlo, replications: 400, sample_size: 100, " +
            "truth: {phi: -0.5, lambda: 1}, fit: {tail: two-sided, null_draws: 1999}}";
        var persistent = Written.Run(Study, "truth.persistence=0.8");
        Near.Simulated(0.95, Written.Run(Study).Statistic("interval_coverage"));
        var (coverage, error) = persistent.Statistic("interval_coverage");
        Assert.InRange(coverage, 0, 0.95 - (4 * error));
        Assert.Contains("limit is not known", string.Join(' ', persistent.Findings));
    }

    /// <summary>From 2,000 σ the regressor is as good as fixed, so the error is normal with variance σ²/Σy².</summary>
    [Theory]
    [InlineData(BubbleTest.Parametric, false)]
    [InlineData(BubbleTest.Parametric, true)]
    [InlineData(BubbleTest.Asymptotic, false)]
    public void From_a_far_start_the_test_is_the_usual_t_test(BubbleTest test, bool secondStatistic)
    {
        var data = Bubble.Simulate(new() { SampleSize = 200, Phi = 0, Lambda = 0, InitialValue = 2000 }, seed: 1);
        var (lagged, changes) = (data.Values[..^1], ChangeModel.Changes([.. data.Values]));
        var t = lagged.Zip(changes, (x, change) => x * change).Sum()
            / Math.Sqrt(lagged.Sum(x => x * x)) / changes.StandardDeviation();
        var settings = new BubbleConfidenceSetSettings
        {
            Data = data,
            Phi = Grid.Of(0),
            Lambda = Grid.Of(0),
            Draws = 1999,
            Test = test,
            SecondStatistic = secondStatistic,
            Start = BubbleStart.FirstValue,
        };
        var result = settings.Run();
        var expected = 1 - MathNet.Numerics.Distributions.Normal.CDF(0, 1, t);
        Near.Simulated(expected, (result.Cell("p_upper"), Math.Sqrt(expected * (1 - expected) / 1999)));
        Assert.DoesNotContain("large-first-value", Bubble.Codes(result));
    }

    /// <summary>A fine grid is interpolated, and a single cell is simulated.</summary>
    [Fact]
    public void From_a_far_start_a_grid_gives_each_cell_its_own_p_value()
    {
        var data = Bubble.Simulate(new() { SampleSize = 100, Phi = -0.2, Lambda = 0.3, InitialValue = 50 }, seed: 1);
        double[] PValues(Grid phi) => Bubble.Numbers(
            (Bubble.At(data, 0, 0.3) with { Phi = phi, Draws = 199, Start = BubbleStart.FirstValue }).Run()
                .Table("cells"),
            "p_upper");
        var grid = Grid.Range(-0.6, 0.2, 41);
        Assert.Equal(grid.Points.Select(phi => PValues(Grid.Of(phi))[0]), PValues(grid));
    }

    /// <summary>The paper's appendix: with a fixed root 1 + R, the asset returns R in every period.</summary>
    [Fact]
    public void Under_a_fixed_root_prices_and_dividends_obey_the_present_value_relation()
    {
        const double Rate = 0.02;
        var result = new BubbleSimulation().Run(new()
        {
            SampleSize = 100,
            Phi = 10 * Math.Log(1 + Rate),
            Lambda = 0,
            Sigma = 0.1,
            InitialPrice = 500,
            InitialDividend = 500 * Rate,
            DiscountRate = Rate,
        });
        Assert.All(Column(result, "return"), value => Assert.Equal(Rate, value, 1e-12));
        var (price, dividend) = (Column(result, "price")[^1], Column(result, "dividend")[^1]);
        Assert.Equal(dividend / Rate, Column(result, "fundamental")[^1], 1e-9);
        Assert.Equal(price - (dividend / Rate), Column(result, "bubble")[^1], 1e-9);
    }

    [Theory]
    [InlineData("bubbles.simulate, initial_dividend: 2", "initial_dividend: needs initial_price")]
    [InlineData("bubbles.simulate, initial_price: 9, discount_rate: 0.1", "discount_rate: needs initial_dividend")]
    [InlineData("bubbles.simulate, persistence: 1", "persistence: must be")]
    [InlineData("bubbles.monte-carlo, truth: {initial_value: 1e13}", "truth.initial_value: may be at most")]
    [InlineData("bubbles.monte-carlo, truth: {lambda: 10, persistence: 0.99}", "truth.persistence: the series would")]
    public void Impossible_settings_are_refused(string job, string message) =>
        Assert.Contains(message, Written.Refusal($"{{method: {job}}}"));

    private static double[] Column(Result result, string name) => Bubble.Numbers(result.Table("sample"), name);
}

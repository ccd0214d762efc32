using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Tests.Methods.Storage;

public class StorageModelTests
{
    private const string Simulate = "method: storage.simulate\n";
    private const string Study = "method: storage.monte-carlo\n";

    [Theory]
    [InlineData(1, 109.4581, 0.20)]
    [InlineData(2, 93.6354, 0.69)]
    [InlineData(3, 1.13570, 0.16)]
    public void The_thresholds_and_stockout_shares_are_the_independent_ones(int design, double threshold, double share)
    {
        var result = Written.Run(Simulate + $"design: {design}\nsample_size: 20000");
        Near.Relative(threshold, result.Number("p_star"), 5e-6);
        Assert.Equal(share, result.Number("stockouts") / 20_000, 0.02);
        Assert.InRange(result.Number("euler_error"), 1e-12, 1e-4);
    }

    /// <summary>The thresholds are from Python, by iterating on the price function over evenly spaced supplies.</summary>
    [Theory]
    [InlineData(1, 0.05, 101.21941, 1.05 / 0.95)]
    [InlineData(3, 0.1, 0.9875046, 1.056 / 0.9)]
    public void Depreciation_gives_the_independent_threshold(int design, double loss, double threshold, double gamma)
    {
        var result = Written.Run(Simulate + $"design: {design}\ndepreciation: {loss}\nsample_size: 10");
        Near.Relative(threshold, result.Number("p_star"), 1e-6);
        Near.Relative(gamma, result.Number("gamma"), 1e-15);
    }

    [Fact]
    public void With_depreciation_the_fit_estimates_the_interest_factor_over_the_share_that_is_kept()
    {
        var study = Written.Run(
            Study + "truth: {depreciation: 0.1, shocks: nodes}\nsample_size: 5000\nreplications: 30\n" +
            "estimators: [one-step]");
        Near.Simulated(1.05 / 0.9, study.Statistic("mean", "gamma"));
        Near.Simulated(0, study.Statistic("bias", "p_star"));
    }

    /// <summary>Storage cannot pay at this rate, so the threshold is λ/(1 + r) times the mean price of a harvest.</summary>
    [Fact]
    public void Without_storage_the_threshold_has_a_closed_form()
    {
        var result = Written.Run(Simulate + "r: 9\nshocks: nodes");
        Near.Relative(0.98 / 10 * 100, result.Number("p_star"), 1e-9);
        Assert.Equal(500, result.Number("stockouts"));
    }

    /// <summary>Each form's trending market must clear: price is F of the harvest plus the fall in stocks, once stocks carry their trend.</summary>
    [Theory]
    [InlineData("linear", 600, 5, -1)]
    [InlineData("log-linear", 2000, 0.04, 0)]
    [InlineData("constant-elasticity", 1e8, 3, 1 / 3.0)]
    public void Every_demand_clears_its_market_and_gives_consistent_estimates(string demand, double a, double b, double carryPower)
    {
        var market = $"demand: {demand}, a: {a}, b: {b}, shocks: nodes";
        var sample = Written.Run($"{{method: storage.simulate, {market}}}").Table("sample");
        var (prices, harvests, stocks) = (sample.Numbers("price"), sample.Numbers("harvest"), sample.Numbers("stocks"));
        for (var t = 1; t < prices.Length; t++)
        {
            var c = harvests[t] + (Math.Pow(0.98, carryPower) * stocks[t - 1]) - stocks[t];
            Near.Relative(Math.Pow(0.98, t + 1) * (carryPower switch { -1 => a - (b * c), 0 => a * Math.Exp(-b * c), _ => a * Math.Pow(c, -b) }),
                prices[t], 1e-9);
        }

        var study = Written.Run(Study + $"truth: {{{market}}}\nsample_size: 10000\nreplications: 60\nestimators: [one-step]");
        foreach (var parameter in new[] { "lambda", "p_star", "gamma" })
            Near.Simulated(0, study.Statistic("bias", parameter));
    }

    /// <summary>The independent figures come from 1,000 series, and 300 for the log-linear estimator.</summary>
    [Fact]
    public void The_comparators_have_their_known_accuracy()
    {
        var result = Written.Run(Study + "replications: 300\nestimators: [one-step, two-step, log-linear]");
        foreach (var (estimator, lambda, threshold) in new[] { ("one-step", 2.14e-4, 7.06), ("two-step", 1.55e-4, 5.62), ("log-linear", 1.68e-4, 5.57) })
        {
            Near.Simulated(lambda, result.Statistic("rmse", "lambda", estimator));
            Near.Simulated(threshold, result.Statistic("rmse", "p_star", estimator));
        }

        Near.Simulated(1.035, result.Statistic("q50", "exp_v"));
    }

    [Fact]
    public void Rolling_windows_are_views_of_one_path()
    {
        var design = Written.Job(Study + "sampling: rolling\nstride: 30\nsample_size: 100\nestimators: [two-step]").Designs[0];
        double[] Window(int number) => Replay.Run(design, number, default).Table("sample").Numbers("price");
        foreach (var (earlier, later) in Window(7)[30..].Zip(Window(8)))
            Near.Relative(earlier, later * Math.Pow(0.98, 30), 1e-12);
    }

    [Fact]
    public void Windows_that_overlap_stop_only_when_they_are_worth_enough_independent_ones()
    {
        var result = Written.Run(Study + "sampling: rolling\nstride: 10\nsample_size: 50\nestimators: [two_step]\nreplications: 5000\n" +
            "stop: {statistic: median, parameter: gamma, mc_se: 1}");
        Assert.Equal(5 * 200, result.Number("replications_run"));
        Assert.Contains("windows-share-stocks", result.Codes());
    }

    [Fact]
    public void Fits_on_the_edge_of_the_box_are_counted_and_kept()
    {
        var result = Written.Run(Study + "sample_size: 200\nreplications: 50\nestimators: [one-step]\nfit: {box: 0.1}");
        var failures = result.Table("failures").Where(new Dictionary<string, string> { ["cause"] = "trend on the edge of the box, estimates kept" });
        Assert.InRange(failures.Numbers("count").Single(), 10, 50);
        Assert.Equal(0, result.Statistic("failure_rate", "lambda").Value);
    }

    [Fact]
    public void Bootstrap_intervals_cover_where_Wald_intervals_do_not()
    {
        var result = Written.Run(Study + "sample_size: 100\nreplications: 200\nestimators: [one-step]\nfit: {draws: 199}");
        Near.Simulated(0.95, result.Statistic("interval_coverage", "p_star"));
        Near.Simulated(0.75, result.Statistic("coverage", "p_star"));
    }

    [Theory]
    [InlineData("lambda: 1.06", "below 1 + r")]
    [InlineData("lambda: 1.2\ndepreciation: 0.1", "below (1 + r)/(1 − depreciation) = 1.166667")]
    [InlineData("depreciation: 1", "depreciation")]
    [InlineData("demand: log-linear", "needs both a and b")]
    [InlineData("harvest_sd: 80", "be positive")]
    [InlineData("b: 7", "must be positive")]
    [InlineData("sample_size: 40000", "the limit is 22,274")]
    public void A_market_without_an_equilibrium_is_refused(string setting, string message) => Assert.Contains(message, Written.Refusal(Simulate + setting));
}

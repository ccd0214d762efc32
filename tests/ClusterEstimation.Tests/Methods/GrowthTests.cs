using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Growth;

namespace ClusterEstimation.Tests.Methods;

public class GrowthTests
{
    private const string Simulate = "method: growth.simulate\n";

    /// <summary>Brock and Mirman's closed form: with log utility, the share αβ of output is saved, and the Euler equation has no error.</summary>
    [Fact]
    public void With_log_utility_the_policy_and_the_fit_are_exact()
    {
        var sample = Written.Run(Simulate + "rho: 1\nalpha: 0.3\nbeta: 0.9\nnu: 1.03").Table("sample");
        foreach (var (c, k) in sample.Numbers("consumption").Zip(sample.Numbers("capital")))
            Near.Relative(0.27, k / (c + k), 1e-10);
        var fit = new GrowthFit().Run(new() { Data = Data(sample), Rho = 1 });
        Assert.InRange(fit.Number("ssr"), 0, 1e-18);
        Assert.Contains("exact-fit", fit.Codes());
        Assert.All(fit.Table("estimates").Numbers("lower"), end => Assert.Equal(double.NaN, end));
        foreach (var (truth, estimate) in new[] { 1.03, 0.3, 0.9 }.Zip(fit.Table("estimates").Numbers("estimate")))
            Near.Relative(truth, estimate, 1e-9);
    }

    [Fact]
    public void Two_sectors_have_the_independent_threshold_and_no_capital_below_it()
    {
        var result = Written.Run(Simulate + "model: two-sector\nsample_size: 20000");
        Assert.Equal(1.32653, result.Number("p_star"), 5e-6);
        Assert.Equal(0.48, result.Number("zero_capital") / 20_000, 0.02);
        foreach (var row in result.Table("sample").Rows())
            Assert.Equal(row[1].Number / Math.Pow(1.02, row[0].Number.Value) < 1 / result.Number("p_star"), row[2].Number == 0);
    }

    /// <summary>Medians and standard deviations are among the figures of <c>clest replicate</c>.</summary>
    [Theory]
    [InlineData("one-sector", "alpha")]
    [InlineData("two-sector", "p_star")]
    public void Wald_intervals_cover_in_long_samples(string model, string second)
    {
        var result = Written.Run($"method: growth.monte-carlo\nreplications: 500\nfit: {{starts: 1}}\ntruth: {{model: {model}}}");
        foreach (var parameter in new[] { "nu", second, "beta" })
            Near.Simulated(0.95, result.Statistic("coverage", parameter));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_replayed_sample_gives_its_estimates_to_the_fit_and_more_starts_find_lower_minima()
    {
        var design = Written.Job("method: growth.monte-carlo\nsample_size: 60\ntruth: {model: two-sector}").Designs[0];
        var gains = Enumerable.Range(1, 12).Select(number =>
        {
            var replay = Replay.Run(design, number, default);
            var settings = new GrowthFitSettings { Data = Data(replay.Table("sample")), Model = GrowthModel.TwoSector, Alpha = 0.4, A = 0.5, Delta = 0.1 };
            settings = settings with { Draws = 0 };
            var fit = new GrowthFit().Run(settings);
            Assert.Equal(replay.Table("estimates").Numbers("se"), fit.Table("estimates").Numbers("se"));
            return new GrowthFit().Run(settings with { Starts = 1 }).Number("ssr") / fit.Number("ssr");
        }).ToList();
        Assert.True(gains.Min() >= 1 && gains.Max() > 1.001, string.Join(' ', gains));
    }

    [Theory]
    [InlineData("rho: 10\nshock_sd: 0.3")]
    [InlineData("rho: 0.3\nnu: 1\nalpha: 0.8")]
    [InlineData("rho: 5\nalpha: 0.05\nshocks: continuous")]
    [InlineData("model: two-sector\ndelta: 0.001\nshock_sd: 0.8")]
    [InlineData("model: two-sector\nalpha: 0.9\na: 0.9\nbeta: 0.99\nnu: 1")]
    public void Economies_far_from_the_defaults_are_solved(string settings) => Assert.InRange(Written.Run(Simulate + settings).Number("euler_error"), 0, 1e-3);

    [Fact]
    public void Data_on_an_exact_trend_identify_nothing()
    {
        Series Trend(double factor) => new(Enumerable.Range(1, 30).Select(t => Math.Pow(factor, t)));
        var data = new GrowthData { Consumption = Trend(1.02), Capital = Trend(1.02), Shock = Trend(1) };
        Assert.Contains("not-identified", new GrowthFit().Run(new() { Data = data, Rho = 2 }).Codes());
        Assert.Contains("not-identified", new GrowthFit().Run(new() { Data = data, Model = GrowthModel.TwoSector, Alpha = 0.4, A = 0.5, Delta = 0.1 }).Codes());
    }

    [Fact]
    public void Two_sectors_whose_capital_is_never_zero_have_no_errors()
    {
        var sample = Written.Run(Simulate + "sample_size: 300").Table("sample");
        var fit = new GrowthFit().Run(new() { Data = Data(sample), Model = GrowthModel.TwoSector, Alpha = 0.4, A = 0.5, Delta = 0.1 });
        Assert.Contains("not-identified", fit.Codes());
        Assert.All(fit.Table("estimates").Numbers("se"), error => Assert.Equal(double.NaN, error));
    }

    [Fact]
    public void Dividing_by_a_column_leaves_the_shock_alone()
    {
        using var scratch = new Scratch();
        var sample = Written.Run(Simulate + "sample_size: 100").Table("sample");
        var rows = sample.Numbers("consumption").Zip(sample.Numbers("capital"), sample.Numbers("shock"))
            .Select((row, t) => FormattableString.Invariant($"{row.First * (1 + (t % 2))},{row.Second * (1 + (t % 2))},{row.Third},{1 + (t % 2)}\n"));
        var file = scratch.Write("d.csv", "consumption,capital,shock,people\n" + string.Concat(rows));
        Assert.Equal(
            new GrowthFit().Run(new() { Data = Data(sample), Rho = 2 }).Table("estimates").Rows(),
            Written.Run($"method: growth.fit\nrho: 2\ndata: {{file: '{file}', divide_by: people}}").Table("estimates").Rows());
    }

    [Theory]
    [InlineData("", "", "rho: is missing")]
    [InlineData("rho: 2", "", "data.shock: is missing")]
    [InlineData("rho: 2\ndelta: 1", "", "delta: has no place with one sector")]
    [InlineData("rho: 2", ", shock: h", "give h, not its logarithm")]
    [InlineData("rho: 2", ", shock: hh", "data.shock")]
    [InlineData("model: two-sector\nalpha: 0.4\na: 0.5", "", "delta: is missing")]
    public void A_fit_that_lacks_what_it_takes_as_known_is_refused(string settings, string roles, string message)
    {
        using var scratch = new Scratch();
        var file = scratch.Write("d.csv", "c,capital,h\n" + string.Concat(Enumerable.Range(1, 12).Select(t => $"{t},{t},{t - 3}\n")));
        Assert.Contains(message, Written.Refusal($"method: growth.fit\ndata: {{file: '{file}', consumption: c{roles}}}\n{settings}"));
    }

    private static GrowthData Data(Table sample) =>
        new() { Consumption = new(sample.Numbers("consumption")), Capital = new(sample.Numbers("capital")), Shock = new(sample.Numbers("shock")) };
}

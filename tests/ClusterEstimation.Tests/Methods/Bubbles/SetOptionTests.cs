using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Bubbles;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class SetOptionTests
{
    private static readonly JsonNode Reference = JsonNode.Parse(File.ReadAllText(Fixture.Path("bubbles-sample.json")));

    private static BubbleConfidenceSetSettings FixedRoots => new() { Data = Bubble.Sample, Lambda = Grid.Of(0), Phi = Grid.Range(-2, 1, 16), Draws = 999 };

    [Fact]
    public void The_second_statistic_has_the_reference_p_values() => Assert.All(Reference["cells"].AsArray(), cell =>
    {
        var result = (Bubble.At(Bubble.Sample, (double)cell["phi"], (double)cell["lambda"]) with { SecondStatistic = true }).Run();
        var p = Math.Min((double)cell["h_p_upper"], 1 - (double)cell["h_p_upper"]);
        Assert.Equal((double)Reference["h"], result.Value("variance_ratio"), 1e-8);
        Assert.Equal(p, result.Cell("p_variance_ratio") / 2, (4 * Math.Sqrt(p * (1 - p) * ((1 / 9999.0) + (1 / 20_000.0)))) + (2 / 9999.0));
        Assert.Equal(Math.Min(1, 2 * Math.Min(result.Cell("p_two_sided"), result.Cell("p_variance_ratio"))), result.Cell("p_joint"));
        Assert.Equal(result.Cell("p_joint") > 0.1 + 1e-12, result.Value("cells_in_set") == 1);
    });

    [Fact]
    public void Refining_a_coarse_grid_gives_the_bounds_of_a_fine_one()
    {
        var (refined, fine) = ((FixedRoots with { Refine = 10 }).Run(), (FixedRoots with { Phi = Grid.Range(-2, 1, 3001) }).Run());
        foreach (var side in new[] { "lower", "upper" })
            Assert.Equal(fine.Projection("phi", side).Number.Value, refined.Projection("phi", side).Number.Value, 0.002);
    }

    [Fact]
    public void Refining_finds_the_sliver_of_an_explosive_series()
    {
        var settings = FixedRoots with { Data = Bubble.Simulate(new() { Phi = 0.73, Lambda = 0 }, seed: 1), Level = 0.99 };
        Assert.Contains("empty-set", Bubble.Codes(settings.Run()));
        var refined = (settings with { Refine = 30 }).Run();
        Assert.InRange(0.73, refined.Projection("phi", "lower").Number.Value, refined.Projection("phi", "upper").Number.Value);
        Assert.Equal(0.73, refined.Projection("phi", "upper").Number.Value, 1e-3);
    }

    [Fact]
    public void The_error_of_a_bound_is_its_spread_over_seeds()
    {
        var runs = Enumerable.Range(1, 100).Select(seed => (FixedRoots with { Refine = 8 }).Run(seed)).ToList();
        foreach (var side in new[] { "lower", "upper" })
        {
            double[] Column(string name) => [.. runs.Select(run => run.Projection("phi", name).Number.Value)];
            Near.Relative(Column(side).StandardDeviation(), Column($"{side}_mc_se").Mean(), 0.3);
        }
    }

    [Fact]
    public void Drawn_cells_are_uniform_and_have_the_p_values_of_a_grid()
    {
        var drawn = new BubbleConfidenceSetSettings { Data = Bubble.Sample, RandomCells = 1000, Draws = 199 }.Run();
        var cells = drawn.Table("cells");
        var (phi, lambda) = (Bubble.Numbers(cells, "phi"), Bubble.Numbers(cells, "lambda"));
        Near.Simulated(0, (phi.Mean(), Math.Sqrt(1 / 3000.0)));
        Near.Simulated(1, (lambda.Mean(), Math.Sqrt(1 / 3000.0)));
        Assert.Equal((Bubble.At(Bubble.Sample, phi[400], lambda[400]) with { Draws = 199 }).Run().Cell("p_upper"), Bubble.Numbers(cells, "p_upper")[400]);
        Assert.Equal(true, drawn.Projection("lambda", "upper_cut_off").Flag);
        Assert.Contains(drawn.Projection("lambda", "lower").Number.Value, lambda);
        Assert.DoesNotContain("fixed-root-missed", Bubble.Codes(drawn));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(-0.3, 1)]
    public void Autocorrelation_is_flagged_but_a_random_root_is_not(double phi, double lambda)
    {
        static bool IsFlagged(Series data) => Bubble.Codes((Bubble.At(data, 0, 0) with { Draws = 19 }).Run()).Contains("residual-autocorrelation");
        var samples = Enumerable.Range(1, 300).Select(seed => Bubble.Simulate(new() { Phi = phi, Lambda = lambda }, seed)).ToList();
        Assert.InRange(samples.Count(IsFlagged) / 300.0, 0, 0.05 + (4 * Math.Sqrt(0.05 * 0.95 / 300)));
        Assert.InRange(samples.Count(one => IsFlagged(new(one.Values.Zip(one.Values.Skip(1), (a, b) => a + b)))), 270, 300);
    }

    [Fact]
    public void With_a_fixed_root_the_forecast_is_normal()
    {
        var result = Forecast(Bubble.Sample, -0.4, 0, new() { Horizon = 6, Sigma = 2, Growth = Grid.Of(0.5), Draws = 20_000 });
        var (m, last) = (Math.Exp(-0.4 / Math.Sqrt(300)), Bubble.Sample.Values[^1]);
        var law = new Normal(Math.Pow(m, 6) * last, 2 * Math.Sqrt((1 - Math.Pow(m, 12)) / (1 - (m * m))));
        Near.Relative(law.Mean, At(result, 6, "mean").Value, 1e-12);
        Near.Relative(law.StdDev, At(result, 6, "sd").Value, 1e-12);
        Near.Simulated(law.InverseCumulativeDistribution(0.95), At(result, 6, "q95"));
        Near.Simulated(last > 0 ? 1 - law.CumulativeDistribution(last / 2) : law.CumulativeDistribution(last / 2), At(result, 6, "probability"));
    }

    [Fact]
    public void Far_from_zero_the_forecast_is_log_normal()
    {
        var result = Forecast(Bubble.Sample, 0.1, 1, new() { Horizon = 9, Sigma = 1e-9, Growth = Grid.Of(1.5), Draws = 20_000 });
        var (a, b) = (0.1 / Math.Sqrt(300), Math.Pow(300, -0.25));
        Near.Relative(new LogNormal(9 * a, 3 * b).StdDev * Math.Abs(Bubble.Sample.Values[^1]), At(result, 9, "sd").Value, 1e-9);
        Near.Simulated(Normal.CDF(0, 1, ((9 * a) - Math.Log(1.5)) / (3 * b)), At(result, 9, "probability"));
        Near.Relative(Normal.CDF(0, 1, a / b), result.Projection("p_root_above_1", "upper").Number.Value, 1e-12);
    }

    [Fact]
    public void Sigma_is_recovered_and_ranges_are_over_the_whole_set()
    {
        var data = Bubble.Simulate(new() { SampleSize = 5000, Phi = -2, Lambda = 1, Sigma = 300 }, seed: 1);
        Near.Relative(300, Forecast(data, -2, 1, new() { Horizon = 1 }).Value("sigma_lower"), 0.06);

        var result = (FixedRoots with { Forecast = new() { Horizon = 2 } }).Run();
        double Mean(string side) => Math.Pow(result.Projection("mean_root", side).Number.Value, 2) * Bubble.Sample.Values[^1];
        var row = result.Table("forecast").Where(new Dictionary<string, string> { ["horizon"] = "2", ["statistic"] = "mean" });
        Assert.Equal(new[] { Mean("lower"), Mean("upper") }.Order(), [Bubble.Numbers(row, "lower")[0], Bubble.Numbers(row, "upper")[0]], (x, y) =>
            Math.Abs(x - y) < 1e-12);
    }

    [Fact]
    public void Prices_change_by_the_series()
    {
        var result = new BubbleSimulation().Run(new() { InitialPrice = 1e4 });
        var (y, prices) = (Bubble.Numbers(result.Table("sample"), "y"), Bubble.Numbers(result.Table("sample"), "price"));
        Assert.Equal(y, prices.Zip(prices.Prepend(1e4), (now, before) => now - before), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Contains("prices-not-positive", Bubble.Codes(new BubbleSimulation().Run(new() { InitialPrice = -1e4 })));
    }

    private static Result Forecast(Series data, double phi, double lambda, BubbleForecastSettings forecast) =>
        (Bubble.At(data, phi, lambda) with { Level = 0.998, Draws = 999, Forecast = forecast }).Run();

    private static (double Value, double Error) At(Result result, int horizon, string statistic)
    {
        var row = result.Table("forecast").Where(new Dictionary<string, string> { ["horizon"] = $"{horizon}", ["statistic"] = statistic });
        return (Bubble.Numbers(row, "lower").Single(), Bubble.Numbers(row, "lower_mc_se").Single());
    }
}

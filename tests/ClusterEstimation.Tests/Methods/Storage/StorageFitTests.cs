using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Storage;

namespace ClusterEstimation.Tests.Methods.Storage;

public class StorageFitTests
{
    private static readonly double[] Sample = [.. Fixture.Rows("storage-sample.csv").Select(row => Fixture.Number(row[1]))];

    [Fact]
    public void A_level_that_rounds_to_one_is_refused()
    {
        var settings = new StorageFitSettings { Data = new(Sample), Level = 0.9999999999999999 };
        Assert.Equal("draws", Assert.Throws<SettingException>(() => new StorageFit().CreateJob(settings)).Key);
    }

    [Fact]
    public void The_sample_gives_the_independent_fit()
    {
        var (expected, result) = (JsonNode.Parse(File.ReadAllText(Fixture.Path("storage-sample.json"))), Fit(Sample));
        var estimates = result.Table("estimates");
        Near.Relative((double)expected["ssr"], result.Number("ssr"), 1e-8);
        Assert.Equal(((double)expected["n"], (double)expected["stockouts"]), (result.Number("n"), result.Number("stockouts")));
        foreach (var (row, name) in estimates.Column("parameter").Index())
        {
            Near.Relative((double)expected[name.Text], estimates.Numbers("estimate")[row], 1e-5);
            Near.Relative((double)expected[$"se_{name}"], estimates.Numbers("se")[row], 1e-4);
        }

        Assert.Equal(150, result.Table("prices").Column("stockout").Count(datum => datum.Flag == true));
    }

    /// <summary>The one-step fits of these series are among the figures of <c>clest replicate</c>.</summary>
    [Theory]
    [InlineData("1900-2011", "cotton", 0.987927, 313.431, 1.02301)]
    [InlineData("1900-2011", "maize", 0.989689, 280.473, 1.05291)]
    [InlineData("1960-2021", "cotton", 0.985674, 3.86301, 1.04737)]
    [InlineData("1960-2021", "maize", 0.991827, 344.820, 1.02461)]
    [UsesSharedData]
    public void Real_prices_give_the_independent_two_step_fits(string years, string column, double lambda, double threshold, double gamma)
    {
        var result = Written.Run($"method: storage.fit\ndraws: 0\ndata: {{file: '{Needs.SharedFile($"data/commodity-real-{years}.csv")}', column: {column}}}");
        foreach (var (expected, actual) in new[] { lambda, threshold, gamma }.Zip(result.Table("comparators").Numbers("estimate")))
            Near.Relative(expected, actual, 5e-6);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void Units_scale_only_the_threshold(double unit)
    {
        var plain = Fit(Sample[..120], draws: 199).Table("estimates");
        var scaled = Fit(Sample[..120].Select(price => unit * price), draws: 199).Table("estimates");
        foreach (var column in plain.Columns.Skip(1))
        {
            for (var row = 0; row < 3; row++)
                Near.Relative(plain.Numbers(column)[row] * (row == 1 ? unit : 1), scaled.Numbers(column)[row], 1e-5);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.9)]
    public void A_geometric_series_identifies_only_its_ratio(double ratio)
    {
        var result = Fit(Enumerable.Range(0, 30).Select(t => 5 * Math.Pow(ratio, t)), draws: 99);
        var estimates = result.Table("estimates").Numbers("estimate");
        Assert.Equal((0, double.NaN, double.NaN), (result.Number("stockouts"), estimates[0], estimates[1]));
        Near.Relative(ratio, estimates[2], 1e-12);
        Assert.Equal("no-stockouts", result.Codes()[0]);
        Assert.DoesNotContain("not-finite", result.Codes());
    }

    [Fact]
    public void Each_warning_comes_just_when_its_condition_holds()
    {
        var seen = new HashSet<string>();
        var random = new Random(1);
        double[] Walk(double price) => [.. Enumerable.Range(0, 12).Select(_ => price *= 0.5 + (0.8 * random.NextDouble()))];
        var falling = Enumerable.Repeat(1.0, 200).Select(Walk);
        foreach (var prices in Sample.Chunk(12).SkipLast(1).Concat(falling))
        {
            var result = Fit(prices);
            var (k, estimates) = (result.Number("stockouts"), result.Table("estimates").Numbers("estimate"));
            foreach (var (code, holds) in new[]
            {
                ("few-stockouts", k is 1 or 2), ("few-storage-rows", k >= 9), ("no-positive-interest", estimates[2] <= 1),
                ("no-equilibrium", estimates[0] >= estimates[2]), ("few-rows", k > 0),
            })
            {
                Assert.Equal(holds, result.Codes().Contains(code));
                seen.UnionWith(holds ? [code] : []);
            }

            Assert.Equal(k is < 3 or >= 9, double.IsNaN(result.Table("estimates").Numbers("se")[0]));
        }

        Assert.Equal(["few-rows", "few-stockouts", "few-storage-rows", "no-equilibrium", "no-positive-interest"], seen.Order());
        Assert.Equal(["few-rows", "stockouts-not-evidence", "two-step-errors"], Fit(Sample).Codes());
    }

    [Fact]
    public void A_box_that_cuts_off_the_best_trend_is_reported()
    {
        var boxed = Sample.Chunk(25).Select(prices => (Wide: Fit(prices), Narrow: new StorageFit().Run(new() { Data = new(prices), Draws = 0, Box = 0.1 })));
        Assert.Contains(boxed, pair => pair.Narrow.Codes().Contains("trend-on-edge") && pair.Narrow.Number("ssr") > pair.Wide.Number("ssr"));
        Assert.DoesNotContain(boxed, pair => pair.Wide.Codes().Contains("trend-on-edge"));
    }

    [Fact]
    public void Prices_that_cannot_be_fitted_are_refused()
    {
        Assert.Contains("from 10", Assert.Throws<SettingException>(() => Fit(Sample[..9])).Message);
        Assert.Contains("value 4 of y is 0", Assert.Throws<SettingException>(() => Fit([1, 2, 3, 0, .. Sample])).Message);
        Assert.Contains("the trend", Assert.Throws<SettingException>(() => Fit([.. Sample, 1e100, .. Sample])).Message);
        Assert.Contains("at least 39", Assert.Throws<SettingException>(() => Fit(Sample, draws: 38)).Message);
    }

    private static Result Fit(IEnumerable<double> prices, int draws = 0) => new StorageFit().Run(new() { Data = new Series(prices), Draws = draws });
}

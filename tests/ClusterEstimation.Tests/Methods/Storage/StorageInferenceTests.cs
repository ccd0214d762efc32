using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Storage;

namespace ClusterEstimation.Tests.Methods.Storage;

public class StorageInferenceTests
{
    private const string Study = "method: storage.monte-carlo\nestimators: [one-step]\n";

    private static readonly double[] Trending = Simulate("sample_size: 120");

    [Fact]
    public void In_short_samples_the_widened_interval_covers_the_threshold_where_the_others_do_not()
    {
        const string Short =
            Study + "seed: 2\nreplications: 200\nsample_size: 62\ntruth: {shocks: nodes, r: 0.02, lambda: 0.995}\n";
        var widened = Written.Run(Short + "fit: {draws: 39, interval: widened}");
        var percentile = Written.Run(Short + "fit: {draws: 39}");
        Assert.InRange(widened.Statistic("interval_coverage", "p_star").Value, 0.91, 0.995);
        Assert.InRange(percentile.Statistic("interval_coverage", "p_star").Value, 0.8, 0.91);
        Assert.InRange(widened.Statistic("coverage", "p_star").Value, 0.4, 0.7);
    }

    [Fact]
    public void With_rare_stockouts_the_widened_interval_covers_where_Wald_intervals_do_not()
    {
        var study = Written.Run(
            Study + "replications: 40\nsample_size: 600\nfit: {draws: 39, interval: widened}\n" +
            "truth: {shocks: nodes, design: 3, r: 0.003, b: 5, harvest_sd: 0.05, burn_in: 1000, lambda: 0.9995}");
        foreach (var parameter in new[] { "lambda", "p_star" })
        {
            // Two simulation errors below 95%.
            Assert.InRange(study.Statistic("interval_coverage", parameter).Value, 0.88, 1);
            Assert.InRange(study.Statistic("coverage", parameter).Value, 0.4, 0.88);
        }
    }

    [Fact]
    public void The_warning_about_standard_errors_follows_stockouts_and_not_rows()
    {
        var monthly = Fit(Simulate("design: 3\nr: 0.01\nb: 5\nharvest_sd: 0.05\nlambda: 0.9995\nsample_size: 600"), 0);
        var oftenEmpty = Fit(Simulate("design: 2\nsample_size: 400"), draws: 0);
        Assert.Contains("few-rows", monthly.Codes());
        Assert.DoesNotContain("few-rows", oftenEmpty.Codes());
    }

    [Fact]
    public void The_test_of_no_trend_holds_its_size_and_has_power()
    {
        double Rejections(string more) => Written.Run(
            Study + $"sample_size: 62\nfit: {{draws: 39, interval: widened}}\n{more}")
            .Statistic("rejection_rate", "no_trend").Value;
        Assert.InRange(Rejections("replications: 100\ntruth: {shocks: nodes, lambda: 1}"), 0, 0.09);
        Assert.InRange(Rejections("replications: 20\ntruth: {shocks: nodes, design: 2}"), 0.8, 1);
    }

    [Fact]
    public void The_verdict_names_its_null_and_agrees_with_the_interval()
    {
        var verdicts = new HashSet<bool>();
        foreach (var trend in new[] { 1, 1.01, 1.016, 1.02, 1.024, 1.03 })
        {
            var fit = Fit(Trending.Select((price, t) => price * Math.Pow(trend, t)), draws: 39);
            var isOutside = fit.Estimate("lambda", "lower") > 1 || fit.Estimate("lambda", "upper") < 1;
            var verdict = $"no trend in the stock-out threshold (λ = 1) is {(isOutside ? "" : "not ")}rejected at "
                + "the 5% level";
            Assert.Equal(isOutside, fit.Number("p_no_trend") <= 0.05);
            Assert.Contains(verdict, string.Concat(fit.Findings));
            verdicts.Add(isOutside);
        }

        Assert.Equal(2, verdicts.Count);
    }

    [Fact]
    public void Random_walks_are_warned_of_and_stored_commodities_are_not()
    {
        static IEnumerable<double> Walk(int sample) =>
            Noise.Autoregression(new Noise(sample).Normal(50).Times(0.1), root: 1, drift: 0.01).Select(Math.Exp);
        var warned = Enumerable.Range(1, 20).Count(sample => Fit(Walk(sample), draws: 39).Warns("may-be-random-walk"));
        Assert.InRange(warned, 16, 20);
        Assert.False(Fit(Simulate("design: 2\nsample_size: 100"), draws: 39).Warns("may-be-random-walk"));
    }

    [Theory]
    [InlineData(120)]
    [InlineData(450)]
    public void The_figure_draws_a_band_that_continues_the_interval_of_the_threshold(int rows)
    {
        var fit = Fit(Simulate($"sample_size: {rows}"), draws: 39);
        var (prices, band) = (fit.Table("prices"), Assert.Single(((LineFigure)fit.Figures[0]).Bands));
        foreach (var (column, end) in new[] { (band.Lower, "lower"), (band.Upper, "upper") })
            Near.Relative(fit.Estimate("p_star", end) * fit.Estimate("lambda"), prices.Numbers(column)[0], 0.01);
        Assert.All(
            prices.Numbers(band.Lower).Zip(prices.Numbers("threshold"), prices.Numbers(band.Upper)),
            row => Assert.InRange(row.Second, row.First, row.Third));
        Assert.Null(((LineFigure)Fit(Trending, draws: 0).Figures[0]).Bands);
    }

    [Fact]
    public void Depreciation_changes_only_the_interest_rate()
    {
        var settings = new StorageFitSettings { Data = new(Trending), Draws = 39 };
        var plain = new StorageFit().Run(settings);
        var perishable = new StorageFit().Run(settings with { Depreciation = 0.2 });
        Assert.Equal(plain.Table("estimates").Rows(), perishable.Table("estimates").Rows());
        Near.Relative((0.8 * plain.Estimate("gamma")) - 1, perishable.Number("interest_rate"), 1e-12);
        Near.Relative((0.8 * plain.Estimate("gamma", "upper")) - 1, perishable.Number("interest_rate_upper"), 1e-12);
        Assert.Equal((false, true), (plain.Warns("no-positive-interest"), perishable.Warns("no-positive-interest")));

        // The model is called a misfit only if the whole interval is below zero.
        bool Misfits(Result fit) => fit.Warnings.Any(warning => warning.Message.Contains("does not fit"));
        var barely = new StorageFit().Run(settings with { Depreciation = 1 - (0.9999 / plain.Estimate("gamma")) });
        Assert.Equal((true, false, true), (barely.Warns("no-positive-interest"), Misfits(barely), Misfits(perishable)));
    }

    [Fact]
    public void Units_scale_the_threshold_and_change_nothing_else()
    {
        var random = new Random(21);
        foreach (var prices in Simulate("sample_size: 320").Chunk(80))
        {
            var unit = Math.Pow(10, (16 * random.NextDouble()) - 8);
            var (plain, scaled) = (Fit(prices, draws: 199), Fit(prices.Times(unit), draws: 199));
            Assert.Equal(plain.Codes(), scaled.Codes());
            foreach (var name in plain.Values.Keys)
                Near.Relative(plain.Number(name), scaled.Number(name), 1e-4);
            foreach (var column in new[] { "lower", "upper", "lower_mc_se", "upper_mc_se" })
            {
                foreach (var (name, factor) in new[] { ("lambda", 1), ("p_star", unit), ("gamma", 1) })
                    Near.Relative(factor * plain.Estimate(name, column), scaled.Estimate(name, column), 1e-4);
            }
        }
    }

    [Fact]
    [UsesSharedData]
    public void The_upper_bound_for_wheat_is_called_fragile()
    {
        var file = Needs.SharedFile("data/commodity-gycpi-2011-01.csv");
        var fit = Written.Run($"method: storage.fit\ndata: {{file: '{file}', column: Wheat, divide_by: MUV}}");
        Assert.Contains("p_star", fit.Warnings.Single(warning => warning.Code == "fragile-bounds").Message);
    }

    [Fact]
    public void A_study_of_widened_intervals_needs_draws() =>
        Assert.Contains("fit.interval: needs", Written.Refusal(Study + "fit: {interval: widened}"));

    private static double[] Simulate(string market) =>
        Written.Run($"method: storage.simulate\nshocks: nodes\n{market}").Table("sample").Numbers("price");

    private static Result Fit(IEnumerable<double> prices, int draws) =>
        new StorageFit().Run(new() { Data = new Series(prices), Draws = draws });
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Growth;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Tests.Methods;

public class GrowthInferenceTests
{
    private static readonly string[] Numbers = ["estimate", "se", "lower", "upper"];

    [Theory]
    [InlineData("model: two-sector", "nu")]
    [InlineData("alpha: 0.8, rho: 5", "alpha")]
    public void In_short_samples_the_bootstrap_covers_where_Wald_intervals_do_not(string truth, string parameter)
    {
        var study = $"method: growth.monte-carlo\nsample_size: 60\ntruth: {{{truth}}}\n";
        var (bare, drawn) = (study + "replications: 300", study + "replications: 100\nfit: {draws: 39}");
        Assert.InRange(Written.Run(bare).Statistic("coverage", parameter).Value, 0.5, 0.91);
        Assert.InRange(Written.Run(drawn).Statistic("interval_coverage", parameter).Value, 0.91, 1);
    }

    /// <summary>
    /// The deviations are those of the estimates in 500 samples of an independent simulation. A bootstrap that is too
    /// wide or off centre shows here. The tolerances are three simulation errors of a mean over ten samples.
    /// </summary>
    [Theory]
    [InlineData(GrowthModel.OneSector, 1.1e-5, 0.0143, 0.0180)]
    [InlineData(GrowthModel.TwoSector, 2.4e-5, 0.0193, 0.0063)]
    public void In_long_samples_the_interval_is_as_wide_as_the_estimates_vary(
        GrowthModel model, double ofTrend, double ofSecond, double ofBeta)
    {
        // The mean of the fourth largest of 39 normal draws.
        const double Reach = 1.33;
        Result[] fits =
        [
            .. Simulate(model, rows: 1000).Take(10)
                .Select(settings => new GrowthFit().Run(settings with { Level = 0.8, Starts = 1 })),
        ];
        foreach (var (row, deviation) in new[] { ofTrend, ofSecond, ofBeta }.Index())
        {
            double Mean(string column) => fits.Average(fit => fit.Table("estimates").Numbers(column)[row]);
            Near.Relative(2 * Reach * deviation, Mean("upper") - Mean("lower"), 0.2);
            Assert.Equal(Mean("estimate"), (Mean("lower") + Mean("upper")) / 2, 0.3 * deviation);
        }

        Assert.DoesNotContain(fits, fit => fit.Warns("few-rows"));
    }

    [Theory]
    [InlineData(GrowthModel.OneSector)]
    [InlineData(GrowthModel.TwoSector)]
    public void A_short_sample_is_warned_of_with_or_without_draws(GrowthModel model)
    {
        var settings = Settings(model, rows: 60);
        var (bare, drawn) = (new GrowthFit().Run(settings with { Draws = 0 }), new GrowthFit().Run(settings));
        Assert.Contains("Set draws", bare.Warnings.Single(warning => warning.Code == "few-rows").Message);
        Assert.Contains("Report the bootstrap", drawn.Warnings.Single(warning => warning.Code == "few-rows").Message);
        Assert.Equal(double.NaN, bare.Estimate("nu", "lower"));
        Assert.Contains("fragile-bounds", drawn.Codes());
    }

    /// <summary>With one sector only ratios of consumption enter, and capital's units pass into β alone.</summary>
    [Fact]
    public void With_one_sector_units_change_only_beta()
    {
        var (settings, random) = (Settings(GrowthModel.OneSector, rows: 80), new Random(21));
        var plain = new GrowthFit().Run(settings);
        foreach (var unit in Enumerable.Range(0, 4).Select(_ => Math.Pow(10, (16 * random.NextDouble()) - 8)))
        {
            var scaled = new GrowthFit().Run(Scaled(settings, consumption: 1 / unit, capital: unit));
            AssertScaled(plain, scaled, ("nu", 1), ("alpha", 1));
            var factor = Math.Pow(unit, 1 - plain.Estimate("alpha"));
            Near.Relative(factor * plain.Estimate("beta"), scaled.Estimate("beta"), 1e-4);
        }
    }

    [Fact]
    public void With_two_sectors_the_units_of_consumption_change_only_the_threshold()
    {
        var (settings, random) = (Settings(GrowthModel.TwoSector, rows: 80), new Random(21));
        var plain = new GrowthFit().Run(settings);
        foreach (var unit in Enumerable.Range(0, 4).Select(_ => Math.Pow(10, (16 * random.NextDouble()) - 8)))
        {
            var scaled = new GrowthFit().Run(Scaled(settings, consumption: unit, capital: 1));
            AssertScaled(plain, scaled, ("nu", 1), ("p_star", 1 / unit), ("beta", 1));
        }
    }

    [Fact]
    public void Too_few_draws_for_the_level_are_refused()
    {
        var settings = Settings(GrowthModel.OneSector, rows: 20) with { Level = 0.99 };
        Assert.Equal("draws", Assert.Throws<SettingException>(() => new GrowthFit().CreateJob(settings)).Key);
        Assert.Contains("fit.draws: 38 is too few", Written.Refusal("method: growth.monte-carlo\nfit: {draws: 38}"));
    }

    private static void AssertScaled(Result plain, Result scaled, params (string Name, double Factor)[] parameters)
    {
        foreach (var (name, factor) in parameters)
        {
            foreach (var column in Numbers)
                Near.Relative(factor * plain.Estimate(name, column), scaled.Estimate(name, column), 1e-4);
        }
    }

    private static GrowthFitSettings Scaled(GrowthFitSettings settings, double consumption, double capital) =>
        settings with
        {
            Data = settings.Data with
            {
                Consumption = new(settings.Data.Consumption.Values.Select(value => consumption * value)),
                Capital = new(settings.Data.Capital.Values.Select(value => capital * value)),
            },
        };

    private static GrowthFitSettings Settings(GrowthModel model, int rows) => Simulate(model, rows).First();

    private static IEnumerable<GrowthFitSettings> Simulate(GrowthModel model, int rows)
    {
        var economy = Economy.Of(new() { Model = model });
        var policy = Policy.Of(economy).RunInline();
        for (var number = 0; ; number++)
        {
            var (consumption, capital, shock) =
                GrowthSample.Simulate(economy, policy, rows, new RandomStream(1, RandomPurpose.Data, number))!;
            var settings = new GrowthFitSettings
            {
                Data = new() { Consumption = new(consumption), Capital = new(capital), Shock = new(shock) },
                Model = model,
                Draws = 39,
            };
            yield return model == GrowthModel.OneSector
                ? settings with { Rho = 2 }
                : settings with { Alpha = 0.4, A = 0.5, Delta = 0.1 };
        }
    }
}

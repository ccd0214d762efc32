using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Learning;
using ClusterEstimation.Methods.Learning.Bootstraps;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Summaries;

namespace ClusterEstimation.Tests.Methods.Learning;

/// <summary>What a fit may claim where generations differ, and its other errors and gain.</summary>
public class PlaceboTests
{
    private const string Study = "method: learning.monte-carlo\nsample_size: 100\ninterval: false";

    [Theory]
    [UsesSharedData]
    [InlineData(false)]
    [InlineData(true)]
    public void The_survey_is_explained_by_inflation_and_not_by_noise(bool isReal)
    {
        var series = isReal ? Needs.SharedFile("data/learning-mn-series.csv") : Fixture.Path("inference/placebo.csv");
        var fit = Written.Run(Panels.Job(Needs.SharedFile("data/learning-mn-panel.csv"), series), "draws=399", "placebos=399");
        Assert.Equal((isReal, isReal), (fit.Values["identified"].Flag, fit.Number("p_placebo") <= 0.05));
        Assert.Equal(!isReal, fit.Warns("placebo-not-rejected"));
    }

    [Fact]
    public void With_generation_effects_only_the_placebos_keep_their_size()
    {
        var study = Written.Run(
            Study, "replications=150", "truth={beta: 0, errors: e3, generation_share: 0.3}", "fit.draws=19",
            "bootstraps=[cluster-wild, placebo]");
        Assert.InRange(study.Statistic("rejection_rate", estimator: "cluster-wild").Value, 0.4, 1);
        var rate = study.Statistic("rejection_rate", estimator: "placebo").Value;
        Near.Simulated(0.05, (rate, Math.Sqrt(0.05 * 0.95 / 150)));
    }

    [Theory]
    [InlineData("e1", false)]
    [InlineData("e3", true)]
    public void Generation_effects_are_flagged(string errors, bool isFlagged) =>
        Assert.Equal(isFlagged, Fit($"errors: {errors}, generation_share: 0.2").Warns("generation-effects"));

    [Fact]
    public void A_verdict_without_placebos_says_what_was_not_tested()
    {
        var fit = Fit("error_variance: 0.1", ", placebos: 0");
        Assert.Equal(
            (true, null, true), (fit.Values["identified"].Flag, fit.Values["p_placebo"].Number, fit.Warns("no-placebos")));
        Assert.Contains(fit.Findings, finding => finding.EndsWith("That was not tested.", StringComparison.Ordinal));
    }

    [Fact]
    public void A_placebo_has_the_series_persistence_and_spread_but_not_its_path()
    {
        var real = Noise.Autoregression(new Noise(1).WithBreak(4000, factor: 3), root: 0.8, drift: 1);
        var placebo = new PlaceboSeries([real]).Draw(new(1, RandomPurpose.Bootstrap))[0];
        static double Spread(double[] y) => MathNet.Numerics.Statistics.Statistics.StandardDeviation(y);
        Assert.Equal(0.8, Autocorrelation.First(placebo), 0.04);
        Assert.Equal(5, placebo.Average(), 0.6);
        Assert.Equal(1, Spread(placebo) / Spread(real), 0.15);
        Assert.Equal(0, MathNet.Numerics.Statistics.Correlation.Pearson(real, placebo), 0.15);
    }

    [Theory]
    [InlineData("ar0", 1e-8)]
    [InlineData("ar1", 1e8)]
    public void A_change_of_units_changes_nothing(string law, double unit)
    {
        const string Truth = "errors: e3, error_variance: 0.2";
        var (usual, scaled) = (Fit(Truth, $", plm: {law}"), Fit(Truth, $", plm: {law}", unit));
        Assert.Equal(usual.Table("sup_f").Numbers("p_value"), scaled.Table("sup_f").Numbers("p_value"));
        Assert.Equal(usual.Codes(), scaled.Codes());
        foreach (var column in usual.Table("estimates").Columns.Skip(1))
        {
            foreach (var parameter in (string[])["beta", "gamma"])
                Near.Relative(usual.Estimate(parameter, column), scaled.Estimate(parameter, column), 1e-4);
        }
    }

    /// <summary>With independent errors and little noise, every kind of error and interval is right.</summary>
    [Fact]
    public void The_outer_product_errors_and_the_interval_of_beta_cover()
    {
        var study = Written.Run(
            Study, "replications=400", "truth.error_variance=0.02", "bootstraps=[]",
            "outer_product=true", "beta_interval=true");
        Near.Simulated(0.95, study.Statistic("coverage", "beta", "outer-product"));
        Near.Simulated(0.95, study.Statistic("coverage", "gamma", "outer-product"));
        Near.Simulated(0.95, study.Statistic("interval_coverage", "beta", "clustered"));
    }

    /// <summary>
    /// Mayer and Massmann (2023), footnote 7: the weight of age j is (γ/j) Π (1 − γ/i) over the later ages.
    /// </summary>
    [Fact]
    public void The_uncapped_gain_gives_the_papers_weights()
    {
        const double Gamma = 3.7;
        var (shape, y) = (SimulatedPanel.ShapeOf(60), new Noise(1).Normal(61));
        var rule = new LearningRule(LawOfMotion.Ar0, Lag: 0, Horizon: 1, GainRule.Uncapped, Effects.Time);
        var (kernel, forecasts) = (PanelKernel.For(shape, rule), new double[shape.Count]);
        kernel.LoadSeries(y, x: null);
        kernel.Forecasts(Gamma, forecasts);
        foreach (var (cell, forecast) in forecasts.Index())
        {
            var (birth, age) = (shape.Births[shape.CohortOf[cell]], shape.AgeOf(cell));
            double Weight(int j) =>
                Enumerable.Range(j + 1, age - j).Aggregate(j == 0 ? 1 : Gamma / j, (w, i) => w * (1 - (Gamma / i)));
            Assert.Equal(Enumerable.Range(0, age + 1).Sum(j => Weight(j) * y[birth + j]), forecast, 1e-12);
            Assert.Equal(Weight(0), rule.Weights(Gamma, age)[age], 1e-12);
        }
    }

    private static Result Fit(string truth, string settings = "", double unit = 1)
    {
        var drawn = Samples.Run($"{{method: learning.simulate, k: 1, {truth}}}");
        return Samples.Fit(
            $"{{method: learning.fit, panel: {{file: PANEL}}, series: {{file: SERIES}}, lag: 1, draws: 39{settings}}}",
            new Dictionary<string, Table>
            {
                ["PANEL"] = drawn.Table("panel").Times("expectation", unit),
                ["SERIES"] = drawn.Table("series").Times("y", unit),
            });
    }
}

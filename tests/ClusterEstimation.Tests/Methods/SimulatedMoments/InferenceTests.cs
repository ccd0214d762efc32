using ClusterEstimation.Data;
using ClusterEstimation.Jobs.Results;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

/// <summary>Fits whose errors, intervals or warnings could mislead.</summary>
public class InferenceTests
{
    [Fact]
    public void An_error_in_small_units_is_right()
    {
        var fit = Case("small-units");
        Near.Relative(5.39e-8, fit.Estimate("sigma", "se"), 0.001);
        Assert.DoesNotContain("rough-criterion", fit.Codes());
    }

    // An analytic moment, and a comparison, each make the derivatives numerical.
    [Theory]
    [InlineData("x * x(-2)", 1e-3)]
    [InlineData("{data: y, mean: mu}", 1e-3)]
    [InlineData("x > 0", 0.25)]
    public void A_change_of_units_changes_nothing(string lastMoment, double tolerance)
    {
        var noise = new Noise(1);
        var y = Noise.Autoregression(noise.Normal(400), root: 0.6);
        var first = lastMoment.Contains("mean:") ? "x * x(-2)" : "x";
        Result Fit(double unit) => Samples.Fit(
            $"{{method: sme.fit, data: {{file: DATA}}, ratio: 10, {Fits.Quick}, model: {{base: ar1, "
            + $"parameters: {{sigma: {{start: {Math.Min(unit, 1) * 1e4:R}, min: 0}}}}, "
            + $"moments: [{first}, x^2, x * x(-1), {lastMoment}]}}}}",
            ("y", y.Times(unit)));

        var usual = Fit(1);
        foreach (var unit in (double[])[1e-8, 1e-5, 1e8])
        {
            var fit = Fit(unit);
            foreach (var (name, scale) in new[] { ("mu", unit), ("rho", 1), ("sigma", unit) })
            {
                var error = usual.Estimate(name, "se");
                Assert.Equal(usual.Estimate(name), fit.Estimate(name) / scale, 2 * tolerance * error);
                Near.Relative(error, fit.Estimate(name, "se") / scale, tolerance);
            }
        }
    }

    [Fact]
    public void A_mean_that_the_model_cannot_match_is_flagged()
    {
        var flagged = Case("shifted-mean").Table("design_warnings")
            .Where(new Dictionary<string, string> { ["code"] = "mean-differs" });
        Assert.Equal(["shifted"], flagged.Column("data.column").Select(column => column.Text));

        // The model's mean is 0, and its variance σ²/(1 − ρ²) is about 4.
        var ofDivisor = Case("autocorrelation").Warnings.Last(warning => warning.Code == "mean-differs");
        Assert.Contains("0.7701 in the data, but 4.6", ofDivisor.Message);
    }

    [Theory]
    [InlineData("data")]
    [InlineData("diagonal")]
    public void An_Euler_equation_is_weakly_identified_and_its_tables_agree(string weights)
    {
        var fit = Case("euler", $"weights={weights}");
        Assert.Contains("weakly-identified", fit.Codes());
        Assert.Equal(fit.Estimate("b"), fit.Table("minima").Numbers("b")[0]);
        Assert.Equal(fit.Number("criterion"), fit.Table("minima").Numbers("criterion")[0]);

        var moments = fit.Table("moments");
        foreach (var (j, ratio) in moments.Numbers("t_ratio").Index())
            Assert.Equal(
                ratio, (moments.Numbers("data")[j] - moments.Numbers("fitted")[j]) / moments.Numbers("se_gap")[j], 1e-9);
    }

    /// <summary>A two-state chain forgets its start at the rate p00 + p11 − 1.</summary>
    [Fact]
    public void A_discrete_state_is_no_sign_of_instability()
    {
        var fit = Case("markov-switching", "ratio=10");
        Assert.DoesNotContain("not-contracting", fit.Codes());
        Assert.Equal(fit.Estimate("p00") + fit.Estimate("p11") - 1, Math.Exp(fit.Check("contraction exponent")), 0.05);
    }

    [Fact]
    [UsesSharedData]
    public void A_square_that_is_fitted_at_a_sixth_of_its_size_is_missed()
    {
        var fit = Written.Run($"{{method: sme.fit, data: {{file: '{Needs.SharedFile("data/rates-tb3ms.csv")}'}}, "
            + "model: cir, intervals: wald, diagnostics: false, profile_points: 0}");
        Assert.Contains("'d^2'", fit.Warnings.Single(warning => warning.Code == "moments-missed").Message);
        Assert.DoesNotContain(fit.Warnings, warning => warning.Message.Contains("weights: model"));
    }

    [Fact]
    public void A_short_sample_gets_a_bootstrap_that_moves_no_estimate_or_error()
    {
        var y = Noise.Autoregression(new Noise(1).Normal(300), root: 0.8, burn: 200);
        Result Fit(string settings) =>
            Samples.Fit($"{{method: sme.fit, data: {{file: DATA}}, model: ar1, {settings}}}", ("y", y));
        var (usual, wald) = (Fit(Fits.NoExtras), Fit(Fits.Quick));
        Assert.Equal(
            [.. wald.Estimates(), .. wald.Estimates("se")], (double[])[.. usual.Estimates(), .. usual.Estimates("se")]);
        Assert.Equal((false, true), (usual.Warns("small-sample"), wald.Warns("small-sample")));

        double Width(Result fit) => fit.Estimate("rho", "upper") - fit.Estimate("rho", "lower");
        Assert.True(Width(usual) > Width(wald));
        Assert.InRange(usual.Estimate("rho", "lower_mc_se"), 0.001, usual.Estimate("rho", "se") / 2);
    }

    [Fact]
    public void A_study_of_short_samples_warns_and_its_bootstrap_covers()
    {
        var wald = Run("short-ar1");
        Assert.InRange(wald.Statistic("coverage", "rho").Value, 0.7, 0.9);
        Assert.Contains("small-sample", wald.Codes());

        var drawn = Run("short-ar1", "fit={draws: 39, ratio: 2, lanes: 4, burn: 40}", "replications=200");
        Assert.DoesNotContain("small-sample", drawn.Codes());
        Near.Simulated(0.95, drawn.Statistic("interval_coverage", "rho"));
    }

    /// <summary>
    /// With y = signal + noise, the mean has the variance (1/(1 − 0.3)² + 2²)/T. The model alone implies a third of that.
    /// </summary>
    [Fact]
    public void The_bootstrap_allows_for_measurement_error()
    {
        const int Rows = 3000;
        var noise = new Noise(2);
        double[] y =
            [.. Noise.Autoregression(noise.Normal(Rows), root: 0.3).Zip(noise.Normal(Rows), (x, error) => x + (2 * error))];
        var fit = Samples.Fit(
            $"{{method: sme.fit, data: {{file: DATA}}, draws: 399, ratio: 10, {Fits.NoExtras}, "
            + "model: {base: ar1, parameters: {rho: 0.3, sigma: 1}, moments: [y], measurement_error: true}}",
            ("y", y));
        var error = Math.Sqrt(((1.1 / 0.49) + 4) / Rows);
        Near.Relative(error, fit.Estimate("mu", "se_bootstrap"), 0.2);
        Assert.Equal(fit.Estimate("mu") - (1.96 * error), fit.Estimate("mu", "lower"), 0.6 * error);
        Assert.Equal(fit.Estimate("mu") + (1.96 * error), fit.Estimate("mu", "upper"), 0.6 * error);
    }

    [Fact]
    public void An_interval_stays_within_the_bounds_and_says_so()
    {
        var most = Fits.OfSample($"model: ar1, {Fits.Quick}").Estimate("rho") + 0.01;
        var fit = Fits.OfSample($"model: {{base: ar1, parameters: {{rho: {{max: {most:R}}}}}}}, {Fits.Quick}");
        Assert.Equal(most, fit.Estimate("rho", "upper"));
        Assert.Contains("interval-cut-off", fit.Codes());
    }

    /// <summary>
    /// Two independent AR(1) cycles with ρ = 0.5: each has the long-run variance 4, and their mean has 2.
    /// </summary>
    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 2)]
    public void A_trend_has_the_slope_and_error_of_least_squares(bool isCommon, double longRunVariance)
    {
        const int Rows = 2000;
        var noise = new Noise(3);
        double[] time = Generate.LinearRange(1, Rows);
        double[] Series() => [.. Noise.Autoregression(noise.Normal(Rows), root: 0.5).Zip(time, (x, t) => x + (0.02 * t))];
        double[] k = Series(), p = Series();
        var fit = FitTrends(k, p, isCommon);

        var trends = fit.Table("trends");
        var slope = isCommon ? Fit.Line([.. time, .. time], [.. k, .. p]).B : Fit.Line(time, k).B;
        var error = Math.Sqrt(longRunVariance / (time.PopulationVariance() * Rows));
        Near.Relative(slope, trends.Numbers("slope")[0], 1e-9);
        Near.Relative(error, trends.Numbers("se_slope")[0], 0.15);
        Near.Relative(2 * 1.96 * error, trends.Numbers("slope_upper")[0] - trends.Numbers("slope_lower")[0], 0.2);
        Assert.Equal(0.5, fit.Estimate("rho"), 4 * fit.Estimate("rho", "se"));
        Assert.False(fit.Warns("trends-differ"));
    }

    [Fact]
    public void One_slope_for_series_whose_slopes_differ_is_warned_of()
    {
        var noise = new Noise(3);
        double[] Series(double slope) =>
            [.. Noise.Autoregression(noise.Normal(200), root: 0.5).Select((x, t) => x + (slope * t))];
        Assert.True(FitTrends(Series(0.05), Series(0.08), isCommon: true).Warns("trends-differ"));
    }

    [Fact]
    public void Only_studies_in_small_units_lose_their_stored_replications()
    {
        static string? CorrectionOf(double sigma)
        {
            var design =
                Written.Job($"{{method: sme.monte-carlo, truth: {{parameters: {{sigma: {sigma:R}}}}}}}").Designs[0];
            return design.Method.CorrectionOf(design.Settings);
        }

        Assert.Null(CorrectionOf(0.05));
        Assert.NotNull(CorrectionOf(5e-6));
    }

    private static Result FitTrends(double[] k, double[] p, bool isCommon) => Samples.Fit(
        $"{{method: sme.fit, data: {{file: DATA}}, ratio: 8, {Fits.Quick}, model: {{parameters: {{rho: {{start: 0.3}}}}, "
        + "shocks: [e, u], equations: [k = rho * k(-1) + e, p = rho * p(-1) + u], observed: [k, p], detrend: [k, p], "
        + $"common_trend: {(isCommon ? "true" : "false")}, moments: [k * k(-1), k^2]}}}}",
        ("k", k), ("p", p));

    private static Result Case(string name, params string[] overrides) =>
        Run(name, ["intervals=wald", "diagnostics=false", "profile_points=0", .. overrides]);

    private static Result Run(string name, params string[] overrides) =>
        SeriesReader.Load(Fixture.Path($"inference/{name}.yaml"), overrides, TestMethods.Catalogue).Job.RunInline();
}

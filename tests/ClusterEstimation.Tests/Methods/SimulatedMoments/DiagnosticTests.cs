using static ClusterEstimation.Tests.Methods.SimulatedMoments.Fits;

namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

public class DiagnosticTests
{
    [Fact]
    public void An_autoregression_has_its_known_stability_and_no_warning()
    {
        var fit = OfSample("model: ar1");
        var rho = fit.Estimates()[1];
        Assert.Equal(Math.Log(rho), fit.Check("contraction exponent"), 1e-6);
        Assert.Equal(rho * rho, fit.Check("L2 unit circle"), 1e-6);
        Assert.Equal(rho, fit.Check("growth of order 2 at 1000 sd"), 1e-3);
        Assert.Empty(fit.Warnings);
    }

    /// <summary>The slope at the floor is ρ + σγ 0.01^(γ−1) e = 0.8 + 0.75 e, and tends to ρ far from it.</summary>
    [Fact]
    public void The_heteroskedastic_model_is_ergodic_but_outside_the_unit_circle()
    {
        var fit = OfSimulated("model: het", "model: {base: het, parameters: {xi: 0.2, rho: 0.8, sigma: 0.15, gamma: 0.5, a: {start: 0}}, " +
            "equations: ['w = xi + rho * w(-1) + sigma * e * max(w(-1), 0.01)^gamma', z = w + a], initial: {w: 1, z: ~}}, points: 0, profile_points: 0");
        Assert.Equal(-0.228, fit.Check("contraction exponent"), 0.002);
        Assert.Equal(1.2025, fit.Check("largest mean square slope"), 0.02);
        Assert.InRange(fit.Check("L2 unit circle"), 1.3, 1.6);
        Assert.DoesNotContain("not-ergodic", fit.Codes());
    }

    [Theory]
    [InlineData("model: {base: ar1, parameters: {rho: {max: 0.55}}}", "on-bound")]
    [InlineData("model: ma1", "model-rejected")]
    [InlineData("model: ma1, ratio: 2, draws: 9, level: 0.9", "model-rejected")] // The bootstrap's p-value equals the size.
    [InlineData("model: ma1, ratio: 2, draws: 9", "model-rejected")] // It cannot be as low as the size.
    [InlineData("model: ma1", "moments-missed")]
    [InlineData("model: {base: ar1, moments: [x, x^2, x * x(-1)]}", "exactly-identified")]
    [InlineData("model: {base: ar1, moments: [x, x^2, x * x(-1), y - y(-1)]}", "telescoping-moments")]
    [InlineData("model: {base: ar1, moments: [x, x^2, x * x(-1), x(-1)^2]}", "telescoping-moments")]
    [InlineData("model: {base: ar1, parameters: {b: {start: 1}}, equations: [y = mu + rho * (y(-1) - mu) + sigma * b * e]}", "not-identified")]
    [InlineData("model: {base: ar1, moments: [x, x^2, x * x(-1), x > 1]}", "rough-criterion")]
    [InlineData("model: {base: ar1, shocks: {e: t(4)}}", "moments-may-not-exist")]
    [InlineData("model: {base: ar1, detrend: y, moments: [y^2, y * y(-1), y * y(-2), y * y(-3)]}", "weakly-identified")]
    [InlineData("model: ar1, lag: 300", "long-lag")]
    [InlineData("model: ar1, burn: 3", "short-burn")]
    [InlineData("model: ar1, ratio: 2, draws: 20", "few-draws")]
    public void A_doubtful_fit_is_flagged(string settings, string code) =>
        Assert.Contains(code, OfSample($"{settings}, {(settings.Contains("draws") ? NoExtras : Quick)}").Codes());

    [Theory]
    [InlineData("parameters: {rho: 0.97}", "model: ar1", "persistent-moments")]
    [InlineData("parameters: {mu: 10}", "model: {base: ar1, moments: [y, y^2, y * y(-1)]}, start: {mu: 9}", "uncentred-products")]
    [InlineData("model: {base: ar1, equations: [z = rho * z(-1) + sigma * e, y = mu + z + 0.05 * time]}", "model: ar1", "may-trend")]
    [InlineData("sample_size: 50", "model: ar1", "few-rows")]
    [InlineData("model: ckls, parameters: {gamma: 1.3, sigma: 0.1}", "model: {base: ckls, parameters: {gamma: 1.3}}, start: {sigma: 0.1}", "not-ergodic")]
    [InlineData("model: cir, parameters: {theta: 0.3, sigma: 1.5}", "model: cir, ratio: 10, start: {theta: 0.3, sigma: 1.5}", "rough-criterion")]
    [InlineData("model: brock", "model: {base: brock, moments: [(y - y(-1))^2, (y - y(-2))^2, (y - y(-3))^2, (y - y(-6))^2]}, starts: 12", "several-minima")]
    public void Doubtful_data_are_flagged(string simulation, string settings, string code) =>
        Assert.Contains(code, OfSimulated(simulation, $"{settings}, profile_points: 0, intervals: wald").Codes());

    [Theory]
    [InlineData(1, 0, "cir", null)]
    [InlineData(3, 0, "cir", "=1/4.")]
    [InlineData(12, 0, "{base: ckls, parameters: {gamma: 0.5}}", "=1/1.")]
    [InlineData(0, 0, "cir", ".")]
    [InlineData(0, 0, "{base: cir, constants: {dt: 1/4}}", null)]
    [InlineData(3, 0, "{base: cir, constants: {dt: 1/4}}", null)]
    [InlineData(1, 0, "{base: cir, constants: {dt: 1/4}}", "=1/12.")]
    [InlineData(0, 7, "{base: cir, constants: {dt: 1/52}}", null)]
    [InlineData(0, 7, "{base: cir, constants: {dt: 1/252}}", "=1/52.")]
    [InlineData(0, 28, "cir", "=1/13.")]
    public void The_time_step_is_held_against_the_dates(int monthsApart, int daysApart, string model, string? advice)
    {
        using var scratch = new Scratch();
        var rows = Written.Run("{method: sme.simulate, model: cir, sample_size: 200}").Table("sample").Column("r")
            .Select((rate, t) => monthsApart + daysApart == 0
                ? $"{t + 1},{rate}"
                : $"{new DateOnly(1801, 1, 1).AddMonths(t * monthsApart).AddDays(t * daysApart):yyyy-MM-dd},{rate}");
        var file = scratch.Write("rates.csv", string.Join('\n', rows.Prepend("period,r")));
        var warnings = Written.Run($"{{method: sme.fit, data: {{file: '{file}'}}, model: {model}, ratio: 2, {Quick}}}").Warnings;
        Assert.Equal(advice, warnings.SingleOrDefault(warning => warning.Code == "time-step")?.Message.Split("model.constants.dt")[1]);
    }

    [Fact]
    public void Lasting_regimes_need_a_long_burn_in() => Assert.Contains("short-burn", Written.Run("""
        method: sme.simulate
        model: {shocks: {u: uniform}, equations: ['y = if(y(-1) == 1, u < 0.995, u > 0.995)'], observed: y, moments: y}
        """).Codes());

    [Fact]
    public void An_ordinary_GARCH_is_ergodic()
    {
        const string Model = """
            model: {parameters: {omega: {start: 0.1, min: 0}, alpha: 0.1, beta: 0.8}, shocks: e, observed: y, moments: [abs(y), y^2],
              equations: [h = omega + alpha * y(-1)^2 + beta * h(-1), y = sqrt(h) * e]}
            """;
        Assert.Empty(OfSimulated(Model, $"{Model}, points: 0, profile_points: 0").Warnings);
    }

    [Fact]
    public void A_random_walk_never_forgets_its_start() =>
        Assert.Contains("not-contracting", Written.Run("{method: sme.simulate, parameters: {rho: 1}}").Codes());

    [Theory]
    [InlineData("model: {base: ar1, moments: [x, x^2, x * x(-1), 2 * x + x^2]}", "a combination of the others: 'x', 'x^2', '2 * x + x^2'")]
    [InlineData("model: {base: ar1, moments: [x, x^2, x * x(-1), y - x]}", "constant in the data, and so cannot be weighted: 'y - x'")]
    [InlineData("model: {base: ar1, detrend: y}", "zero in any sample, so they say nothing: 'x'")]
    [InlineData("model: {base: ar1, moments: [{data: x, mean: 0}, y, x^2, x * x(-1)]}", "zero in any sample, so they say nothing: 'x'")]
    [InlineData("model: {base: ar1, moments: [x, x^2, log(y)]}", "'log(y)' is NaN at observation 2")]
    [InlineData("model: {base: ar1, parameters: {rho: {start: 3, min: 2, max: 4}}}", "not finite at the start, mu = 0, rho = 3")]
    public void A_fit_that_cannot_be_made_says_why(string settings, string message) => Assert.Contains(message, Failure(settings));

    [Theory]
    [InlineData("model: {base: ar1, moments: [x, x^2]}", "2 moments for 3 free parameters")]
    [InlineData("model: ar2", "Did you mean 'ar1'?")]
    [InlineData("model: ar1, start: {rh: 0}", "Did you mean 'rho'?")]
    [InlineData("model: ar1, grid: {rho: [0, 2]}", "outside the parameter's bounds")]
    [InlineData("model: ar1, weights: [[1, 0], [0, 1]]", "4 rows of 4 numbers")]
    [InlineData("model: ar1, lag: 998", "below the 998 rows")]
    [InlineData("model: ar1, intervals: wald, draws: 99", "wald contradicts 'draws'")]
    [InlineData("model: {base: ar1, detrend: y, common_trend: true}", "at least two variables")]
    [InlineData("model: {base: ar1, substeps: 1000}, ratio: 100000", "at most 1e10 steps")]
    public void Impossible_settings_are_refused(string settings, string message) => Assert.Contains(message, Written.Refusal(SampleJob(settings)));

    [Fact]
    public void A_study_counts_fits_on_a_bound_and_keeps_their_estimates()
    {
        var study = Written.Run("{method: sme.monte-carlo, replications: 100, truth: {model: {base: ar1, parameters: {rho: {max: 0.5}}}}}");
        Assert.Equal("on a bound", study.Table("failures").Column("cause").Single().Text);
        Assert.InRange(study.Table("failures").Numbers("count").Single(), 30, 70);
        Assert.Equal(0.5, study.Statistic("q95", "rho").Value);
        Assert.Contains("truth-outside-bounds", study.Codes());
    }
}

using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Papers;
using static ClusterEstimation.Tests.Methods.SimulatedMoments.Fits;

namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

public class EstimatorTests
{
    private const string Exact = """
        model: {base: ar1, constants: {v: sigma^2 / (1 - rho^2)}, moments: [{data: x, mean: mu - mean(y)}, {data: x^2, mean: (mu - mean(y))^2 + v},
          {data: x * x(-1), mean: (mu - mean(y))^2 + rho * v}, {data: x * x(-2), mean: (mu - mean(y))^2 + rho^2 * v}]}
        """;

    private static readonly JsonNode Reference = JsonNode.Parse(File.ReadAllText(Fixture.Path("sme-sample.json")));

    [Theory]
    [InlineData("10", false, 10, 8.99060047029)]
    [InlineData("10", true, 10, 10.8176541002)]
    [InlineData("rule", false, 6, 7.75505740265)]
    [InlineData("rule", true, 6, 10.7022128989)]
    [InlineData("auto", false, 11, 9.260474435)]
    [InlineData("auto", true, 2, 10.8744180592)]
    public void Long_run_variances_are_those_of_R(string lag, bool prewhite, int chosen, double expected)
    {
        var fit = OfSample($"{Exact}, lag: {lag}, prewhite: {prewhite}, {Quick}");
        Assert.Equal(chosen, fit.Number("newey_west_lag"));
        Assert.Equal(expected, fit.Table("moment_covariance").Numbers("covariance")[0], 1e-8);
    }

    [Fact]
    public void With_known_means_the_fit_is_the_GMM_of_R()
    {
        var fit = OfSample($"{Exact}, lag: 10, prewhite: false");
        Assert.Equal(Numbers(Reference["data_moments"]), fit.Table("moments").Numbers("data"), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(
            Reference["long_run_covariance"].AsArray().SelectMany(Numbers), fit.Table("moment_covariance").Numbers("covariance"),
            (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Equal(Numbers(Reference["exact_gmm"]["estimate"]), fit.Estimates(), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(Numbers(Reference["exact_gmm"]["se"]), fit.Estimates("se"), (a, b) => Math.Abs(a - b) < 2e-5);
        Assert.Equal((double)Reference["exact_gmm"]["J"], fit.Number("j"), 1e-4);
        Assert.Equal(0.79187, fit.Number("p_value"), 2e-4);
    }

    [Theory]
    [InlineData("model: ar1, prewhite: false", "exact_gmm")]
    [InlineData("model: ar1", "with_prewhitening")]
    [InlineData("model: {base: ar1, moments: [y, y^2, y * y(-1), y * y(-2)]}, prewhite: false", "uncentred_variant")]
    public void The_reference_sample_is_fitted_at_any_seed(string settings, string variant) => Assert.All(Enumerable.Range(1, 3), seed =>
    {
        var fit = OfSample($"{settings}, lag: 10, seed: {seed}, {Quick}");
        var (target, tolerance) = (Reference[variant]["exact_gmm"] ?? Reference[variant], Reference["tolerance"]);
        foreach (var (i, name) in fit.Table("estimates").Column("parameter").Select(datum => datum.Text).Index())
        {
            var error = (double)target["se"][name];
            Assert.Equal((double)target["estimate"][name], fit.Estimates()[i], (double)tolerance["estimate"][name]);
            Assert.Equal(error, fit.Estimates("se")[i], variant == "with_prewhitening" ? 0.06 * error : (double)tolerance["se"][name]);
        }

        Assert.Equal((double)target["J"], fit.Number("j"), (double)tolerance["J"]);
    });

    [Fact]
    public void A_matrix_gives_the_fit_of_the_rule_that_it_equals()
    {
        Result Fit(string weights) => OfSample($"model: ar1, weights: {weights}, {Quick}");
        var diagonal = Fit("diagonal");
        var rows = diagonal.Table("moments").Numbers("se").Select((error, j) =>
            $"[{string.Join(", ", Enumerable.Range(0, 4).Select(k => k == j ? 50 / (error * error) : 0))}]");
        var given = Fit($"[{string.Join(", ", rows)}]");
        Assert.Equal([.. diagonal.Estimates(), .. diagonal.Estimates("se")], [.. given.Estimates(), .. given.Estimates("se")], (a, b) =>
            Math.Abs(a - b) < 1e-6);

        // With one degree of freedom, J is the same under any weights to first order.
        foreach (var weights in new[] { "diagonal", "identity" })
            Near.Relative(Fit("data").Number("j"), Fit(weights).Number("j"), 0.05);
    }

    [Fact]
    public void Profiles_and_sensitivities_agree_with_the_standard_errors()
    {
        var fit = OfSample("model: ar1, grid: {rho: [-0.9, 0, 0.9]}, profile_points: 9");
        Assert.Equal((3, 1), (fit.Table("points").RowCount, fit.Table("minima").RowCount));
        foreach (var profile in fit.Table("profiles").Numbers("criterion").Chunk(9))
            Assert.Equal(1, ((profile[3] + profile[5]) / 2) - profile[4], 0.05);

        // Without x * x(-2), rho is the first autocorrelation.
        var (moments, without) = (Numbers(Reference["data_moments"]), new Dictionary<string, string> { ["without"] = "x * x(-2)", ["parameter"] = "rho" });
        Assert.Equal(moments[2] / moments[1], fit.Table("leave_one_out").Where(without).Numbers("estimate").Single(), 0.012);
        Assert.Equal(1, fit.Table("sensitivity").Numbers("lambda")[0], 0.01);
    }

    /// <summary>At a quarter of the size that the reference tolerances are for, each figure is within four of its own errors.</summary>
    [Theory]
    [InlineData("ratio-1-lanes-8")]
    [InlineData("ratio-4-lanes-8-diagonal")]
    [InlineData("measurement-error")]
    [InlineData("parameter-in-data")]
    [InlineData("price")]
    [InlineData("brock-model-weights")]
    public void Studies_give_the_predicted_variances_and_coverage(string name)
    {
        var part = new SmePaper().Parts(full: false).Single(part => part.Name == name);
        var result = Written.Run(part.Job);
        Assert.All(part.Cells, cell =>
        {
            var ours = cell.Read(result);
            Near.Simulated(cell.Published, (ours.Value.Value, ours.Error.Value * Math.Sqrt(1 + cell.VarianceRatio)));
        });
    }

    /// <summary>Duffie and Singleton (1990), eq. (5.5). With nothing but a mean to match, the rest of the variance is the same in both fits.</summary>
    [Theory]
    [InlineData("data")]
    [InlineData("model")]
    public void A_simulation_as_short_as_the_data_doubles_the_variance(string weights)
    {
        const string model = "{parameters: {mu: {start: 0, min: -9, max: 9}}, shocks: [e], equations: [y = mu + e], observed: [y], moments: [y]}";
        double Scaled(int ratio)
        {
            var fit = Fits.OfSample($"model: {model}, weights: {weights}, lag: 0, prewhite: false, ratio: {ratio}, {Fits.Quick}");
            return Math.Pow(fit.Estimates("se")[0], 2) / (1 + fit.Number("tau"));
        }

        // Under the model's weights, the variance of e is itself estimated from 1,000 draws, with an error of 4.5%.
        Near.Relative(Scaled(100), Scaled(1), weights == "data" ? 1e-6 : 4 * 0.045);
    }

    [Fact]
    [UsesSharedData]
    public void The_short_rates_are_fitted() => Assert.All(new SmePaper().Parts(full: false).Where(part => part.Needs is not null), part =>
    {
        var result = Written.Run(part.Job, $"data.file={Needs.SharedFile($"data/{part.Needs.File}")}", "vary.seed=[1, 2, 3]");
        foreach (var cell in part.Cells)
        {
            var figure = PaperReference.Sme.Single(figure => figure.Key == (cell.Table, cell.Case, cell.Parameter, cell.Statistic));
            Assert.Equal(figure.Target, cell.Read(result).Value.Value, figure.Tolerance);
        }
    });

    [Theory]
    [InlineData("{base: cir, aggregate: average}", 1, 0.8)]
    [InlineData("cir", 0.6957, 0.6537)]
    public void Averaged_data_need_an_averaged_model(string model, double kappa, double sigma)
    {
        var fit = OfSimulated("model: {base: cir, aggregate: average}, sample_size: 400000", $"model: {model}, ratio: 2, {Quick}");
        Assert.Equal(kappa, fit.Estimates()[0], 0.05);
        Assert.Equal(sigma, fit.Estimates()[2], 0.01);
    }

    [Fact]
    public void Removing_a_line_from_both_sides_leaves_little_bias() => Assert.Equal(
        0.789, Written.Run(File.ReadAllText(Repository.File("examples/sme/trend.yaml")), "replications=1000").Statistic("mean", "rho").Value, 0.009);

    /// <summary>With skewed shocks, an estimated mean or line changes the variance of a third moment severalfold.</summary>
    [Theory]
    [InlineData("moments: [{data: (y - mean(y))^3, mean: k^3 * 16 / 945}]")]
    [InlineData("moments: [{data: (y - mean(y))^3, simulated: (y - k / 3)^3}]")]
    [InlineData("moments: [y^3], detrend: y")]
    public void Errors_allow_for_what_was_estimated_first(string moments)
    {
        var study = Written.Run($$"""
            method: sme.monte-carlo
            replications: 400
            truth:
              model: {parameters: {k: {start: 1, min: 0.1} }, shocks: {u: uniform}, equations: y = k * u^2, observed: y, {{moments}} }
            """);
        Near.Simulated(study.Statistic("mean_se").Value, study.Statistic("sd"));
    }

    [Fact]
    public void Paths_with_a_trend_have_the_dates_of_the_data()
    {
        const string Model = "model: {base: ar1, parameters: {rho: {value: 0}}, equations: [y = mu * time + rho + sigma * e], moments: [y, (y - y(-1))^2]}";
        var fit = OfSimulated($"{Model}, parameters: {{mu: 0.05}}", $"{Model}, {Quick}");
        Assert.Equal(0.05, fit.Estimates()[0], 3e-4);
        Assert.Contains("trend-in-moments", fit.Codes());
    }

    [Fact]
    public void The_bootstrap_gives_the_known_errors_of_an_autoregression()
    {
        var fit = OfSample($"model: ar1, ratio: 4, draws: 799, {NoExtras}");
        var (rho, sigma, scale) = (fit.Estimates()[1], fit.Estimates()[2], Math.Sqrt(1.25 / 998));
        double[] known = [sigma / (1 - rho) * scale, Math.Sqrt(1 - (rho * rho)) * scale, sigma / Math.Sqrt(2) * scale];
        Assert.Equal(known, fit.Estimates("se_bootstrap"), (a, b) => Math.Abs((a / b) - 1) < 4 / Math.Sqrt(2 * 799));
        Assert.Equal(fit.Number("p_value"), fit.Number("p_value_bootstrap"), 0.07);

        var study = Written.Run("{method: sme.monte-carlo, replications: 200, sample_size: 100, fit: {draws: 39, ratio: 2, lanes: 4, burn: 20}}");
        Near.Simulated(0.95, study.Statistic("interval_coverage", "mu"));
    }

    [Fact]
    public void A_model_whose_criterion_jumps_is_recovered()
    {
        var study = Written.Run("""
            method: sme.monte-carlo
            replications: 200
            truth:
              model:
                parameters: {up: {start: 0.3, min: -0.9, max: 0.9}, down: {start: 0.7, min: -0.9, max: 0.9}, jump: {start: 0.5, min: -2, max: 2}}
                shocks: [e]
                equations: ['y = if(y(-1) > 0, jump + up * y(-1), down * y(-1)) + e']
                observed: [y]
                moments: ['y * (y(-1) > 0)', 'y * min(y(-1), 0)', 'y * max(y(-1), 0)', y]
            """);
        Assert.Equal(0.5, study.Statistic("q50", "jump").Value, 0.03);
        Near.Simulated(0.95, study.Statistic("coverage", "jump"));
    }

    private static double[] Numbers(JsonNode node) =>
        [.. ((node as JsonObject)?.Select(one => one.Value) ?? node.AsArray()).Select(value => (double)value)];
}

using ClusterEstimation.Jobs.Results;
using static ClusterEstimation.Tests.Methods.Structural.Structurals;

namespace ClusterEstimation.Tests.Methods.Structural;

/// <summary>Seven cases whose answers are known from closed forms, R, statsmodels or Stata.</summary>
public class LadderTests
{
    [Fact]
    public void Statistics_and_their_covariance_are_those_of_R()
    {
        string[] statistics =
        [
            "sd(growth)", "quantile(growth, 0.1)", "mean(growth) - ols(growth, growth(-1)) * mean(growth(-1))", "ols(growth, growth(-1))",
            "sd(Y)", "cor(Y, Y(-1))", "cor(Y, C)", "sd(C) / sd(Y)",
        ];
        var settings =
            $"data: {{file: '{FileOf("macro")}'}}, model: "
            + $"{{observed: [growth, gdp, cons], derived: ['Y = hp(gdp, 1600)', 'C = hp(cons, 1600)'], "
            + $"moments: [{string.Join(", ", statistics.Select(one => $"{{data: '{one}', mean: 0}}"))}]}}";
        var (plain, prewhitened) = (Run("fit", settings, "prewhite=false"), Run("fit", settings));
        Assert.Equal(201, plain.Number("rows"));
        AssertRelative(Expected("statistics.value"), plain.Table("moments").Numbers("data"), 1e-7);
        AssertRelative(Expected("statistics.covariance"), Covariance(plain), 1e-7);
        AssertRelative(Expected("statistics.se_prewhitened"), prewhitened.Table("moments").Numbers("se"), 1e-7);
        Assert.Contains("filtered-errors", plain.Codes());
    }

    [Fact]
    public void The_cycle_of_a_random_walk_has_its_exact_mean_variance()
    {
        var test = Run("fit", "sample_size: 200, ratio: 10000, model: {shocks: [e], burn: 0, equations: [y = y(-1) + e], "
            + "moments: [{simulated: 'var(hp(y, 1600))', data: 0}]}");
        Assert.Equal((double)Expected("statistics.mean_hp_variance_of_walk"), test.Table("moments").Numbers("fitted").Single(), 0.016);
    }

    [Fact]
    public void Published_targets_give_their_closed_forms()
    {
        var (alone, estimates) = (Example("published"), Example("published").Table("estimates"));
        AssertRelative(Expected("published.errors_only.estimate"), estimates.Numbers("estimate"), 1e-5);
        AssertRelative(Expected("published.errors_only.worst_case_se"), estimates.Numbers("se"), 1e-5);
        AssertRelative(Expected("published.errors_only.se"), estimates.Numbers("se_if_independent"), 1e-5);
        Assert.Null(alone.Values["j"].Number);

        var correlated = Example("published", "covariance=[[0.01, 0, 0.0025], [0, 0.04, -0.007], [0.0025, -0.007, 0.0025]]");
        AssertFit(Expected("published.with_correlations"), correlated, ofErrors: 1e-5, inErrors: 1e-5);
        AssertRelative(Expected("published.with_correlations.J"), [correlated.Number("j")], 1e-5);
    }

    [Theory]
    [InlineData("long", "long_paths")]
    [InlineData("own-length", "own_length")]
    public void An_MA1_is_fitted_by_an_AR3(string samples, string limit)
    {
        var fit = Limit("indirect", $"samples={samples}");
        AssertRelative(Expected("ma1.targets"), fit.Table("moments").Numbers("data"), 1e-7);
        AssertRelative(Expected("ma1.covariance"), Covariance(fit), 1e-7);
        AssertFit(Expected($"ma1.{limit}"), fit);
    }

    [Fact]
    public void Its_study_has_the_independent_implementations_figures()
    {
        var path = Repository.File("tests/ClusterEstimation.Benchmarks/workloads/indirect.yaml");
        var study = Written.Run(File.ReadAllText(path), "replications=5000");
        Assert.Equal(0.5044, study.Statistic("mean", "theta").Value, 0.004);
        Assert.Equal(0.06572, study.Statistic("sd", "theta").Value, 0.003);
        Assert.Equal(0.9383, study.Statistic("coverage", "theta").Value, 0.014);
        Assert.Equal(0.07217, study.Statistic("rejection_rate", "j-test").Value, 0.015);
    }

    [Fact]
    public void The_bias_of_a_root_is_removed()
    {
        var fit = Example("bias-correction");
        AssertRelative(Expected("root.tbill.least_squares"), fit.Table("moments").Numbers("data"), 1e-7);
        Assert.Equal((double)Expected("root.tbill.own_length"), fit.Estimate("rho"), 0.007);
    }

    [Theory]
    [InlineData("infl")]
    [InlineData("tbill")]
    public void The_Monte_Carlo_set_of_a_root_is_Imhofs(string column)
    {
        var pieces = (column == "infl" ? Example("exact-set") : Example("exact-set", $"data.column={column}")).Table("pieces");
        Assert.Equal(Expected($"root.{column}.set_90").Numbers(), Ends(pieces), (a, b) => Math.Abs(a - b) <= 0.005);
    }

    [Fact]
    public void The_within_estimators_bias_is_removed()
    {
        var study = Example("dynamic-panel");
        Near.Simulated(0.5976, study.Statistic("mean"));
        Near.Simulated(0.07105, study.Statistic("sd"));
    }

    [Fact]
    public void Permanent_and_transitory_shocks_are_told_apart_in_a_panel_with_gaps() =>
        AssertIncome("simulated_panel.income", Limit("income"));

    [Theory]
    [InlineData("y")]
    [InlineData("y_gaps")]
    [UsesSharedData]
    public void So_they_are_in_the_PSID(string column) =>
        AssertIncome($"income.{column}", Limit("income", $"data.file={Reference("wages")}", $"data.y={column}"));

    [Fact]
    [UsesSharedData]
    public void The_root_of_the_PSIDs_wages_inverts_Nickells_formula()
    {
        var model = File.ReadLines(Repository.File("examples/structural/dynamic-panel.yaml"))
            .SkipWhile(line => line != "  model:").Select(line => line[2..]);
        var fit = Written.Run(
            $"method: sme.fit\ndata: {{file: '{Reference("wages")}', unit: id}}\nratio: 400\npoints: "
            + $"0\n{string.Join('\n', model)}");
        AssertRelative(Expected("dynamic_panel.within"), fit.Table("moments").Numbers("data"), 1e-7);
        AssertRelative(Expected("dynamic_panel.within_se"), fit.Table("data_moments").Numbers("se"), 1e-7);
        AssertFit(Expected("dynamic_panel"), fit);
    }

    [Fact]
    public void A_panel_probit_allows_for_its_shared_regressor() =>
        AssertFit(Expected("simulated_panel.probit"), Limit("probit"), ofErrors: 0.1);

    [Theory(Explicit = true)]
    [InlineData("mean(works), 'ols(works, income, educ, exper, exper^2, age, young, older)'")]
    [InlineData("works, works * income, works * educ, works * exper, works * exper^2, works * age, works * young, works * older")]
    [UsesSharedData]
    public void Mrozs_probit_is_fitted_by_a_linear_regression(string moments)
    {
        var fit = Run(
            "fit",
            $"data: {{file: '{Reference("mroz")}'}}, ratio: 400, points: 0, profile_points: 0, intervals: wald, "
            + $"model: {{shocks: [e], observed: [works], "
            + $"parameters: {{{string.Join(", ", Enumerable.Range(0, 8).Select(i => $"b{i}: {{start: 0}}"))}}}, "
            + "given: [income, educ, exper, age, young, older], "
            + "equations: [works = b0 + b1 * income + b2 * educ + b3 * exper + b4 * exper^2 + b5 * age + b6 * young "
            + "+ b7 * older + e > 0], "
            + $"moments: [{moments}]}}");
        AssertFit(Expected("probit"), fit, ofErrors: 0.1);
    }

    [Fact(Explicit = true)]
    public void A_New_Keynesian_model_is_recovered_from_its_exact_moments()
    {
        string[] statistics = ["sd(x)", "sd(pi)", "sd(i)", "cor(x, pi)", "cor(x, i)", "cor(pi, i)", "cor(x, x(-1))",
            "cor(pi, pi(-1))", "cor(i, i(-1))"];
        var targets = statistics.Zip(Expected("keynesian.fit.targets").Numbers(),
            (name, value) => $"{{simulated: '{name}', data: {value}, se: 0.02}}");
        var fit = Limit("keynesian", "data=", "ratio=1000", "covariance=independent", $"model.moments=[{string.Join(", ", targets)}]");
        AssertFit(Expected("keynesian.fit"), fit, inErrors: 0.25);
    }

    [Fact]
    public void A_New_Keynesian_model_is_recovered_from_its_own_simulation()
    {
        var (fit, truth) = (Example("keynesian"), Expected("keynesian.fit.estimate").Numbers());
        Assert.Equal(Example("keynesian-simulate").Table("sample").Numbers("pi"),
            File.ReadLines(FileOf("keynesian")).Skip(1).Select(line => Fixture.Number(line.Split(',')[2])));
        foreach (var (i, row) in fit.Table("estimates").Rows().Index())
            Near.Simulated(truth[i], (row[1].Number.Value, row[2].Number.Value));
        Assert.Equal("indeterminacy", fit.Table("unsolved").Column("cause").Single().Text);
    }

    [Fact]
    public void McCalls_reservation_wage_is_a_root()
    {
        Result At(double b, int ratio = 1) => Example("mccall", $"model.parameters.b={b}", $"ratio={ratio}");
        double Wage(Result result) => result.Table("roots").Numbers("value").Single();
        var at = At(0.5, ratio: 1000);
        AssertRelative(Expected("mccall.lognormal"), [Wage(at)], 1e-8);
        Assert.Equal((double)Expected("mccall.employment"), at.Table("moments").Numbers("fitted").Single(), 0.005);
        AssertRelative(Expected("mccall.slope_in_b"), [(Wage(At(0.50001)) - Wage(At(0.49999))) / 0.00002], 1e-8);
        Assert.Equal(0.5, Example("mccall").Estimate("b"), 0.02);

        var uniform = Example("mccall", "model.parameters.b=0.5", "ratio=1",
            "model.constants.w={solves: w = b + beta / (1 - beta) * (1 - w)^2 / 2, min: 0, max: 1}");
        AssertRelative(Expected("mccall.uniform"), [Wage(uniform)], 1e-8);
    }

    [Fact]
    public void The_Euler_equations_S_is_that_of_Rs_gmm()
    {
        var cells = Example("euler-set", $"over={{b: [{string.Join(", ", Expected("euler.points").Numbers())}]}}").Table("cells");
        AssertRelative(Expected("euler.S"), cells.Numbers("statistic"), 1e-4);
        AssertRelative(Expected("euler.S_at_infinity"), Example("euler-set").Table("cells").Numbers("statistic")[^1..], 1e-4);
        AssertRelative(Expected("euler.S_at_a_0_b_1"),
            [Example("euler", "model.parameters.a=0", "model.parameters.b=1").Number("j")], 1e-4);
    }

    [Theory]
    [InlineData("concentrate", "concentrated_set")]
    [InlineData("project", "projected_set")]
    public void Its_set_is_two_rays(string others, string expected)
    {
        var set = Example("euler-set", $"others={others}");
        Assert.Equal(Expected($"euler.{expected}").Numbers(), Ends(set.Table("pieces")), (a, b) => a.Equals(b)
            || Math.Abs((a / b) - 1) <= 1e-3);
        Assert.Equal("split", set.Values["shape"].Text);
        Assert.Contains("unbounded-set", set.Codes());
    }

    [Fact]
    public void Its_fit_warns_and_prints_the_job_that_gives_the_set()
    {
        var fit = Example("euler");
        Assert.Equal((double)Expected("euler.iterated_gmm.estimate"), fit.Estimate("b"), 0.2 * 0.3623);
        var printed = fit.Warnings.Single(warning => warning.Code == "weakly-identified").Message.Split("--set ")[1..];
        var set = Example("euler", [.. printed.Select(option => option.Split(' ')[0].Trim('\''))]);
        Assert.Contains("unbounded-set", set.Codes());
    }

    private static string Reference(string name) => Needs.SharedFile($"reference/structural-{name}.csv");

    private static double[] Ends(Table pieces) =>
        [.. pieces.Rows().SelectMany(piece => piece[1..], (_, end) => end.Number ?? double.NaN)];

    private static void AssertIncome(string expected, Result fit)
    {
        Assert.Equal(Expected($"{expected}.rows").Numbers(), fit.Table("data_moments").Numbers("rows"));
        AssertRelative(Expected($"{expected}.targets"), fit.Table("moments").Numbers("data"), 1e-7);
        AssertRelative(Expected($"{expected}.covariance"), Covariance(fit), 1e-7);
        AssertFit(Expected(expected), fit);
    }
}

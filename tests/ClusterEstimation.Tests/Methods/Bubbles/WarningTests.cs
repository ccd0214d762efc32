using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class WarningTests
{
    private static readonly BubbleConfidenceSetSettings Small = new()
    {
        Data = Bubble.Sample,
        Phi = Grid.Range(-2, 1, 16),
        Lambda = Grid.Range(0, 2, 5),
        Draws = 999,
    };

    [Fact]
    public void An_ordinary_set_has_only_the_standing_warnings() =>
        Assert.Equal(["set-touches-edge", "not-an-estimate", "assumes-iid-shocks"], Small.Run().Codes());

    [Fact]
    public void Lambda_zero_is_a_boundary_and_not_an_edge()
    {
        var result = (Small with { Lambda = Grid.Of(0) }).Run();
        Assert.Equal(["assumes-fixed-root", "not-an-estimate", "assumes-iid-shocks"], result.Codes());
        Assert.Equal((false, false), (result.Projection("phi", "lower_cut_off").Flag, result.Projection("phi", "upper_cut_off").Flag));
        var whole = Small.Run();
        Assert.False(whole.Projection("lambda", "lower_cut_off").Flag);
        Assert.Equal((0, false), (whole.Projection("p_root_above_1", "lower").Number, whole.Projection("p_root_above_1", "lower_cut_off").Flag));
        Assert.True((Small with { Lambda = Grid.Of(0.5, 1) }).Run().Projection("lambda", "lower_cut_off").Flag);
    }

    [Fact]
    public void An_empty_set_has_the_largest_p_and_no_projections()
    {
        var result = (Small with { Phi = Grid.Of(-3, -2), Lambda = Grid.Of(0, 0.1) }).Run();
        Assert.Contains("no evidence of a bubble", result.Warnings.Single(warning => warning.Code == "empty-set").Message);
        Assert.Equal(result.Table("cells").Numbers("p_two_sided").Max(), result.Value("max_p"));
        Assert.All(result.Table("projections").Column("upper"), bound => Assert.Equal(Datum.Missing, bound));
    }

    [Fact]
    public void A_fixed_root_whose_p_value_equals_the_size_is_rejected_and_so_missed()
    {
        var result = (Bubble.At(Bubble.Sample, -30, 0) with { Level = 0.8, Draws = 19, SecondStatistic = true }).Run();
        Assert.Equal(0.1, result.Cell("p_two_sided"));
        Assert.Contains("fixed-root-missed", result.Codes());
    }

    [Fact]
    public void Ties_for_the_least_rejected_cell_go_to_the_smaller_lambda_then_the_smaller_phi()
    {
        var result = (Small with { Phi = Grid.Of(-9, -8), Lambda = Grid.Of(0.1, 0.2) }).Run();
        Assert.Equal((0.002, -9, 0.1), (result.Value("max_p"), result.Value("least_rejected_phi"), result.Value("least_rejected_lambda")));
    }

    [Fact]
    public void The_random_walk_is_tested_on_a_grid_without_it() =>
        Assert.Equal((Bubble.At(Bubble.Sample, 0, 0) with { Draws = 999 }).Run().Cell("p_two_sided"),
            (Small with { Phi = Grid.Of(1) }).Run().Value("p_random_walk"));

    [Fact]
    public void A_one_sided_set_follows_its_own_tail()
    {
        var cells = (Small with { Tail = Tail.Upper }).Run().Table("cells");
        Assert.Equal(cells.Numbers("p_upper").Select(p => (bool?)(p > 0.1)), cells.Column("in_set").Select(datum => datum.Flag));
    }

    [Theory]
    [InlineData(BubbleTest.Standard)]
    [InlineData(BubbleTest.Wild)]
    [InlineData(BubbleTest.Entropy)]
    public void Bootstraps_see_only_the_mean_root_and_give_no_verdict(BubbleTest test)
    {
        var result = (Small with { Test = test, Phi = Grid.Of(-0.75, -0.25), Lambda = Grid.Of(0, 1) }).Run();
        var p = result.Table("cells").Numbers("p_upper");
        Assert.Equal(p[1], p[2]);
        Assert.Contains("is not valid for a random root (λ > 0)", result.Warnings[0].Message);
        Assert.Contains(result.Findings, finding => finding.Contains("cannot settle"));
    }

    [Fact]
    public void Doubtful_inputs_are_flagged()
    {
        Assert.Contains("large-first-value", (Small with { Data = new(Bubble.Sample.Values.Select(y => y + 100)) }).Run().Codes());
        Assert.Contains("beyond-precision", (Small with { Data = Bubble.Simulate(new() { Phi = 3, Lambda = 0 }, 1) }).Run().Codes());
        Assert.Contains("low-level", (Small with { Level = 0.05 }).Run().Codes());
        Assert.Contains("asymptotic-approximation", (Small with { Test = BubbleTest.Asymptotic }).Run().Codes());
        Assert.Contains("in effect 0.923077", (Small with { Draws = 25 }).Run().Warnings.Single(warning => warning.Code == "conservative-level").Message);
    }

    [Theory]
    [InlineData(0.98, -2, 1, "neither show nor exclude")]
    [InlineData(0.85, -8, 1, "no bubble fits")]
    [InlineData(0.85, -8, -1, "no bubble fits")]
    [InlineData(0.85, -8, -2.5, "cannot rule out higher values")]
    [InlineData(1.015, -1, 1, "only a bubble fits")]
    [InlineData(1.015, 0.05, 0.5, "only a bubble fits")]
    [InlineData(1.015, 0.25, 1, "cannot rule out lower values")]
    public void The_verdict_claims_no_more_than_the_grid_shows(double root, double lowestPhi, double highestPhi, string expected)
    {
        var settings = Small with { Data = new([.. new double[298], 1, root]), Phi = Grid.Range(lowestPhi, highestPhi, 101), Lambda = Grid.Of(0) };
        Assert.Contains(expected, string.Join(' ', settings.Run().Findings));
    }

    [Fact]
    public void A_stationary_series_that_only_wild_cells_fit_is_not_called_a_bubble()
    {
        var result = (Small with { Data = new([.. new double[298], 1, 0.87]), Phi = Grid.Range(-1, 1, 21), Lambda = Grid.Range(0, 3, 16) }).Run();
        Assert.True(result.Projection("mean_root", "lower").Number > 1);
        Assert.True(result.Projection("mean_root", "lower_cut_off").Flag);
        Assert.Contains("no evidence of a bubble", string.Join(' ', result.Findings));
        Assert.Contains(
            "φ near -2.41209. That root would fit, but the series is less persistent",
            result.Warnings.Single(w => w.Code == "fixed-root-missed").Message);
    }

    [Fact]
    public void A_fixed_explosive_root_between_grid_points_leaves_the_bound_on_lambda_open()
    {
        var settings = Small with { Data = Bubble.Simulate(new() { Phi = 0.55, Lambda = 0 }, 1), Phi = Grid.Range(-1, 1, 21) };
        Assert.Contains("falls between grid points", settings.Run().Warnings.Single(warning => warning.Code == "fixed-root-missed").Message);
        Assert.True(settings.Run().Projection("lambda", "lower_cut_off").Flag);
    }

    [Fact]
    public void Unusable_inputs_are_refused()
    {
        static string Refusal(BubbleConfidenceSetSettings settings) => Assert.Throws<SettingException>(() => settings.Run()).Message;
        Assert.StartsWith("data: the series has 19 observations", Refusal(Small with { Data = new(Bubble.Sample.Values[..19]) }));
        Assert.StartsWith("data: the series is constant", Refusal(Small with { Data = new(Enumerable.Repeat(2.0, 30)) }));
        Assert.StartsWith("data: every value but the last is zero", Refusal(Small with { Data = new([.. new double[30], 1]) }));
        Assert.StartsWith("lambda: must be at least 0", Refusal(Small with { Lambda = Grid.Of(-0.1, 1) }));
        Assert.StartsWith("alpha: must be above 0 and at most 1", Refusal(Small with { Alpha = 1.1 }));
        Assert.EndsWith("that takes at least 19.", Refusal(Small with { Draws = 18 }));
        Assert.StartsWith("lambda: at phi = -2 and lambda = 60", Refusal(Small with { Lambda = Grid.Of(60) }));
        Assert.StartsWith("phi: at phi = -2000", Refusal(Small with { Phi = Grid.Of(-2000, 1) }));
        Assert.Throws<InputException>(() => new Series([1, double.NaN]));
    }

    [Theory]
    [InlineData(BubbleTest.Parametric)]
    [InlineData(BubbleTest.Asymptotic)]
    [InlineData(BubbleTest.Standard)]
    [InlineData(BubbleTest.Wild)]
    [InlineData(BubbleTest.Entropy)]
    public void The_most_extreme_cells_allowed_count_every_draw(BubbleTest test)
    {
        var cells = (Small with { Test = test, Phi = Grid.Of(-800, 0, 800), Lambda = Grid.Of(0, 27), Draws = 99 }).Run().Table("cells");
        Assert.All(cells.Numbers("p_upper").Zip(cells.Numbers("p_lower")), p => Assert.Equal(1.01, p.First + p.Second, 1e-12));
    }

    [Fact]
    public void A_simulation_that_overflows_fails_and_says_so() =>
        Assert.Contains("grew beyond 1e308", Assert.Throws<JobFailedException>(() => Bubble.Simulate(new() { Phi = 50 }, 1)).Message);
}

using ClusterEstimation.Jobs.Results;
using static ClusterEstimation.Tests.Methods.Structural.Structurals;

namespace ClusterEstimation.Tests.Methods.Structural;

public class SetTests
{
    /// <summary>The 95% points of χ² with 1 and 2 degrees of freedom.</summary>
    private const double One = 3.841458820694124, Two = 5.991464547107979;

    private const string Means = "covariance: independent, model: {parameters: {a: {start: 0.5}, b: {start: 0.5}}, "
        + "moments: [{simulated: a, data: 1, se: 0.1}, {simulated: a + b, data: 3, se: 0.2}]}";

    [Theory]
    [InlineData("over: [b]", One)]
    [InlineData("over: [b], others: project", Two)]
    [InlineData("over: {b: {from: 0, to: 4, points: 9}}", One)]
    public void In_a_linear_model_the_set_is_Walds(string settings, double critical) =>
        AssertEnds([2 - Math.Sqrt(0.05 * critical), 2 + Math.Sqrt(0.05 * critical)], Set($"{settings}, {Means}"), 1e-4);

    [Fact]
    public void A_joint_set_is_an_ellipse_whose_edge_is_refined()
    {
        var set = Set($"over: [b, a], {Means}");
        AssertEnds([2 - Math.Sqrt(0.05 * Two), 2 + Math.Sqrt(0.05 * Two), 1 - Math.Sqrt(0.01 * Two),
            1 + Math.Sqrt(0.01 * Two)], set, 0.005);
        var (a, b) = (set.Table("edges").Numbers("a"), set.Table("edges").Numbers("b"));
        Assert.InRange(a.Length, 40, 200);
        Assert.All(a.Zip(b), edge => Assert.Equal(
            Two, Math.Pow((edge.First - 1) / 0.1, 2) + Math.Pow((edge.First + edge.Second - 3) / 0.2, 2), 0.05));
        Assert.IsType<HeatMapFigure>(set.Figures.Single());
    }

    [Theory]
    [InlineData("b^2", "1", "{start: 0.5}", "[b]", "split", new[] { -1.0936, -0.8967, 0.8967, 1.0936 })]
    [InlineData("b", "0.1", "{start: 0.5, min: 0}", "[b]", "interval", new[] { 0, 0.296 })]
    [InlineData("tanh(b)", "0.9", "{start: 0.5}", "[b]", "unbounded", new[] { 0.8752, double.NaN })]
    [InlineData("b", "0.1", "{start: 0.5}", "{b: [0, 0.5]}", "unbounded", new[] { double.NaN, 0.296 })]
    [InlineData("b^2", "-1", "{start: 0.5}", "[b]", "empty", new double[0])]
    public void A_sets_shape_is_reported(string moment, string target, string parameter, string over, string shape, double[] ends)
    {
        var set = Set(
            $"over: {over}, model: "
            + $"{{parameters: {{b: {parameter}}}, moments: [{{simulated: {moment}, data: {target}, se: 0.1}}]}}");
        Assert.Equal(shape, set.Values["shape"].Text);
        AssertEnds(ends, set, 1e-4);
        Assert.Equal((shape == "empty", shape == "unbounded"), (set.Warns("empty-set"), set.Warns("unbounded-set")));
    }

    [Fact]
    public void A_grid_that_misses_the_set_says_so() => Assert.Equal(["grid-misses-set"], Set($"over: {{b: [0, 5]}}, {Means}").Codes());

    [Fact]
    public void Cells_with_no_solution_are_named_and_counted()
    {
        var set = Set("over: {a: [0.5, 0.9, 1.1, 1.2]}, ratio: 2, model: {parameters: {a: {start: 0.5}}, shocks: [e], "
            + "system: [p = a * p(1) + d, d = 0.5 * d(-1) + e], moments: [{simulated: 'ols(p, d)', data: 1.95, se: 0.1}]}");
        Assert.Equal(["", "", "indeterminacy", "indeterminacy"], set.Table("cells").Column("trouble").Select(trouble => trouble.Text));
        Assert.Equal(1, set.Table("pieces").Numbers("upper").Single(), 1e-4);
        Assert.Contains("In 2 cells", set.Warnings.Single(warning => warning.Code == "cells-without-model").Message);
    }

    /// <summary>With 19 draws and four targets, leaving the data out of the covariance would reject twice as often.</summary>
    [Theory]
    [InlineData("'cor(y, y(-1))', 'cor(y, y(-2))', sd(y), 'quantile(y, 0.2)'", 19)]
    [InlineData("y - mean(y), (y - mean(y))^2, (y - mean(y)) * (y(-1) - mean(y))", 19)]
    [InlineData("'ols(y, y(-1))'", 39)]
    public void The_Monte_Carlo_test_is_exact_in_a_tiny_sample(string moments, int draws) => Near.Simulated(
        0.95,
        Run("monte-carlo",
            "replications: 800, sample_size: 12, truth: {model: {parameters: {rho: {start: 0.9, min: -1, max: 1}}, "
            + "shocks: {e: t(4)}, burn: 5, "
            + $"equations: [y = rho * y(-1) + e], observed: [y], moments: [{moments}]}}}}, "
            + $"fit: {{ratio: 2, lanes: 2, weights: diagonal, set: {{over: rho, test: monte-carlo, draws: {draws}}}}}")
            .Statistic("interval_coverage", estimator: "monte-carlo-set"));

    [Fact]
    public void The_S_set_covers_with_an_irrelevant_instrument_where_Walds_interval_does_not()
    {
        var study = Run(
            "monte-carlo",
            "replications: 400, sample_size: 300, truth: {model: {parameters: {b: 1}, shocks: [v, e, w1, w2], "
            + "observed: [y, x, z1, z2], "
            + "equations: [z1 = w1, z2 = w2, x = v, y = b * x + v + 0.2 * e]}}, fit: {lag: 0, prewhite: false, set: "
            + "{over: b}, model: {observed: [y, x, z1, z2], "
            + "parameters: {b: {start: 0}}, moments: [{data: (y - b * x) * z1, mean: 0}, {data: "
            + "(y - b * x) * z2, mean: 0}]}}");
        Near.Simulated(0.95, study.Statistic("interval_coverage", estimator: "s-set"));
        Assert.InRange(study.Statistic("coverage", "b", "sme").Value, 0, 0.5);
    }

    [Theory]
    [InlineData("concentrate")]
    [InlineData("project")]
    public void With_other_parameters_free_the_Monte_Carlo_test_says_that_it_is_not_exact(string others)
    {
        var set = Set(
            $"data: {{file: '{FileOf("ma1")}'}}, model: ma1, over: {{theta: [0, 0.4, 0.9]}}, test: monte-carlo, "
            + $"draws: 99, others: {others}, ratio: 5, points: 0");
        Assert.Equal([false, true, false], set.Table("cells").Column("in_set").Select(cell => cell.Flag.Value));
        Assert.Contains("not-exact", set.Codes());
    }

    [Theory]
    [InlineData("over=[c]", "over.c: the model has no such free parameter")]
    [InlineData("over=[a, a]", "over")]
    [InlineData("over={a: {from: 0, to: 1, points: 2000}, b: {from: 0, to: 1, points: 2000}}", "the grid may have at most 1,000,000 cells")]
    [InlineData("covariance=influence", "S needs the targets' covariance")]
    [InlineData("test=monte-carlo", "a statistic of a simulated sample")]
    public void A_mistake_is_named(string change, string message) =>
        Assert.Contains(message, Written.Refusal(Job("confidence-set", $"over: [b], {Means}"), change));

    private static Result Set(string settings) => Run("confidence-set", settings);

    private static void AssertEnds(double[] expected, Result set, double tolerance) => Assert.Equal(
        expected, set.Table("pieces").Rows().SelectMany(piece => piece[1..], (_, end) => end.Number
            ?? double.NaN), (a, b) => a.Equals(b) || Math.Abs(a - b) <= tolerance);
}

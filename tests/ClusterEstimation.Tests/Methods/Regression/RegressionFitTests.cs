using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using CsCheck;
using static ClusterEstimation.Tests.Methods.Regression.Regressions;

namespace ClusterEstimation.Tests.Methods.Regression;

public class RegressionFitTests
{
    private static readonly string[] Lines = File.ReadAllLines(Panel);

    [Fact]
    public void Units_change_nothing() => Gen.Select(
        Gen.Int[-8, 8], Gen.Int[-8, 8],
        Property.OneOf(
            "Y ~ X + x2, errors: hc3", "Y ~ X | firm + year, cluster: firm, errors: cr3", "Y ~ X, cluster: firm, errors: wild, draws: 99",
            "Y ~ X | w ~ z1 + z2, estimator: liml", "Y ~ X | w ~ z1 + z2, estimator: gmm", "Y ~ X, errors: newey-west",
            "binary ~ X, estimator: probit, errors: hc1", "count ~ X, estimator: poisson")).ForAll(
        drawn =>
        {
            (Result Fit, string Term) In(int ofOutcome, int ofRegressor) => (
                Fit($"formula: {drawn.Item3.Replace("Y", $"(y * 1e{ofOutcome})").Replace("X", $"(x1 * 1e{ofRegressor})")}", data: "time: none"),
                $"(x1 * 1e{ofRegressor})");
            var (usual, scaled) = (In(0, 0), In(drawn.Item1, drawn.Item2));
            var factor = Math.Pow(10, (drawn.Item3[0] == 'Y' ? drawn.Item1 : 0) - drawn.Item2);
            foreach (var column in (string[])["estimate", "se", "lower", "upper"])
                Near.Relative(factor * usual.Fit.Cell(usual.Term, column), scaled.Fit.Cell(scaled.Term, column), 1e-7);
            Assert.Equal(usual.Fit.Codes(), scaled.Fit.Codes());
        },
        cases: 32);

    [Fact]
    public void A_large_mean_costs_no_accuracy()
    {
        var (usual, shifted) = (Fit("formula: y ~ x1 + x2, errors: hc3"), Fit("formula: (y + 1e6) ~ (x1 + 1e5) + x2, errors: hc3"));
        Near.Relative(usual.Cell("x1"), shifted.Cell("(x1 + 1e5)"), 1e-8);
        Near.Relative(usual.Cell("x1", "se"), shifted.Cell("(x1 + 1e5)", "se"), 1e-8);
    }

    [Fact]
    public void Lags_stay_within_a_unit_and_skip_no_gap_in_any_order_of_rows()
    {
        // y is twice the year before's x. B lacks 2003, and C lacks x in 2002.
        string[] rows =
        [
            "A,2001,1,50", "A,2002,4,2", "A,2003,2,8", "B,2001,7,60", "B,2002,3,14", "B,2004,5,70", "B,2005,6,10",
            "C,2001,9,80", "C,2002,NA,18", "C,2003,8,90",
        ];
        Gen.Shuffle(rows).ForAll(
            shuffled =>
            {
                var fit = FitText($"firm,year,x,y\n{string.Join('\n', shuffled)}", "formula: y ~ x(-1)", "unit: firm, time: year");
                Assert.Equal(2, fit.Cell("x(-1)"), 1e-12);
                Assert.Equal((5, 5), (fit.Number("n"), fit.Number("rows_lost_to_lags")));
                Assert.Contains("exact-fit", fit.Codes());
            },
            cases: 5);
    }

    [Fact]
    public void Rows_with_gaps_are_dropped_and_counted()
    {
        const string Settings = "formula: y ~ x + log(w) | group, errors: hc1";
        const string Whole = "y,x,w,group\n1,2,1,north\n3,1,2,north\n2,5,3,north\n5,3,1,south\n4,4,7,south\n9,2,2,south\n";
        var (clean, gappy) = (FitText(Whole, Settings), FitText(Whole + ",1,1,north\n4,NA,1,south\n4,1,1,\n3,3,0,north\n1,1,-1,south", Settings));
        Assert.Equal(clean.Table("estimates").Rows(), gappy.Table("estimates").Rows());
        Assert.Equal((6, 3, 5), (gappy.Number("n"), gappy.Number("rows_with_gaps"), gappy.Number("rows_dropped")));
        Assert.Equal(["rows-dropped", "term-undefined"], gappy.Codes().Except(clean.Codes()));
    }

    [Theory]
    [InlineData("y ~ x1, cluster: firm + year", "y ~ x1, cluster: [firm, year]")]
    [InlineData("y ~ x1 | region^year", "y ~ x1 | year:region")]
    [InlineData("y ~ x1 + x1:x2, tests: [x1 + 2 * x1:x2 = 1]", "y ~ x1 + (x1 * x2), tests: [1 - x1 = -(x2:x1) * -2]")]
    [InlineData("y ~ x1^2:x2", "y ~ I(x1 * x1 * x2)")]
    public void Two_spellings_give_one_fit(string first, string second)
    {
        double[] PValues(string formula) => Fit($"formula: {formula}").Table("estimates").Numbers("p_value");
        Assert.Equal(PValues(first), PValues(second), (a, b) => Math.Abs(a - b) <= 1e-9 * a);
    }

    /// <summary>The cells of firm 1 leave with it, and the others' are shared.</summary>
    [Fact]
    public void The_jackknife_is_that_of_refits_when_a_cluster_takes_some_levels_with_it()
    {
        const string Formula = "formula: y ~ x1 + x2 | year^(firm == 1)";
        var fit = Fit($"{Formula}, cluster: firm, errors: cr3");
        var moves = Enumerable.Range(1, 12)
            .Select(firm => string.Join('\n', Lines.Where(line => !line.StartsWith($"{firm},", StringComparison.Ordinal))))
            .Select(others => FitText(others, Formula).Cell("x1") - fit.Cell("x1"));
        Near.Relative(Math.Sqrt(moves.Sum(move => move * move) * 11 / 12), fit.Cell("x1", "se"), 1e-9);
    }

    [Theory]
    [InlineData("1990 1995 2000 2005 2010 2012", true)]
    [InlineData("1990 1995 2000 2005 2010 2015", false)]
    public void Periods_that_lags_would_skip_are_warned_of(string years, bool warns)
    {
        var rows = years.Split(' ').Select((year, i) => $"{year},{i * i % 5}");
        var fit = FitText($"year,y\n{string.Join('\n', rows)}", "formula: y ~ 1, errors: newey-west");
        Assert.Equal(warns, fit.Warns("irregular-periods"));
    }

    [Theory]
    [InlineData("y ~ y(-1)", true)]
    [InlineData("e ~ y(-1)", true)]
    [InlineData("v ~ y(-1)", false)]
    [InlineData("e ~ time", false)]
    public void A_persistent_regressor_is_warned_of_if_past_errors_move_it(string formula, bool warns) => Assert.Equal(
        warns,
        FitText(Csv(Simulate("burn: 0, model: {shocks: [e, v], equations: [y = y(-1) + e]}")), $"formula: {formula}")
            .Warns("persistent-regressor"));

    [Fact]
    public void One_sided_tests_halve_the_p_value_on_their_own_side()
    {
        var fit = Fit("formula: y ~ x1 + x2, tests: [x2 = 0, x2 >= 0, x2 < 0, x2 <= 0, -2 * x2 > 0]");
        var half = fit.Cell("x2 = 0", "p_value") / 2;
        Assert.True(fit.Cell("x2") < 0);
        Assert.All(["x2 >= 0", "x2 < 0", "-2 * x2 > 0"], test => Assert.Equal(half, fit.Cell(test, "p_value"), 1e-14));
        Assert.Equal(1 - half, fit.Cell("x2 <= 0", "p_value"), 1e-14);
    }

    [Fact]
    public void A_test_of_a_sum_is_that_of_a_coefficient_in_another_formula() => Near.Relative(
        Fit("formula: y ~ x1 + (x2 - x1), cluster: firm, errors: wild").Cell("x1", "p_value"),
        Fit("formula: y ~ x1 + x2, cluster: firm, errors: wild, tests: [x1 + x2 = 0]").Cell("x1 + x2 = 0", "p_value"),
        1e-12);

    [Theory]
    [InlineData("formula: y ~ x1, cluster: firm", "few-clusters", "Use 'errors: cr3' or 'errors: wild'")]
    [InlineData("formula: y ~ x1, cluster: region, errors: wild", "few-clusters-for-signs", "the test can never reject")]
    [InlineData("formula: y ~ treated, cluster: firm", "few-treated-clusters", "treated")]
    [InlineData("formula: y ~ exp(2 * x1), errors: hc1", "high-leverage", "leverage")]
    [InlineData("formula: y ~ rare, errors: hc1", "few-weighty-rows", "rare")]
    [InlineData("formula: y ~ 1 | w ~ z4", "weak-instruments", "anderson-rubin")]
    [InlineData("formula: y ~ 1 | w ~ z4, estimator: anderson-rubin", "unbounded-set", "too weak")]
    [InlineData("formula: y ~ 1 | w ~ z1, estimator: anderson-rubin", "assumes-homoskedasticity", "equal variance")]
    [InlineData("formula: y ~ x1 | w ~ z1 + z2 + z5", "instruments-rejected", "sargan")]
    [InlineData("formula: y ~ y(-1) | firm", "lagged-outcome", "Nickell")]
    [InlineData("formula: binary ~ x1 | region, estimator: logit", "incidental-parameters", "60 on average")]
    [InlineData("formula: y ~ x1", "correlated-residuals", "Give a cluster")]
    [InlineData("formula: (y * x2) ~ x2", "heteroskedasticity", "hc3")]
    [InlineData("formula: (5 * count) ~ x1, estimator: poisson", "overdispersion", "hc1")]
    [InlineData("formula: y ~ x1 * x2", "product-only", "unlike R")]
    [InlineData("formula: y ~ (x1 + x2)^2", "product-only", "not multiplied out")]
    [InlineData("formula: y ~ (x1 + x2):w", "product-only", "not multiplied out")]
    [InlineData("formula: y ~ x1, lag: 3", "lag-unused", "newey-west")]
    [InlineData("formula: y ~ x1, cluster: firm, errors: hc1", "cluster-unused", "not clustered")]
    public void A_fit_warns(string settings, string code, string words) => Assert.Contains(
        Fit(settings, data: "time: none").Warnings, warning => warning.Code == code && warning.Message.Contains(words));

    [Theory]
    [InlineData("formula: y ~ x1 + x2 + (x1 - x2)", "'(x1 - x2)' is collinear with the terms before it")]
    [InlineData("formula: y ~ x1 + log(firm) | firm", "'log(firm)' is collinear with the effects")]
    [InlineData("formula: count ~ x1 | rare, estimator: poisson", "is always 0 within 1 of the levels of rare, such as that of row")]
    [InlineData("formula: y ~ x1, cluster: (firm > 0)", "all the rows are in one cluster")]
    [InlineData("formula: y ~ (y == -0.124368), errors: hc2", "row 2 of the data has leverage 1")]
    [InlineData("formula: y ~ (firm == 1), cluster: firm, errors: cr3", "without the cluster of row 1")]
    [InlineData("formula: y ~ x1 + x2 | w ~ z1 + z2 + z3, estimator: gmm, cluster: region", "there are 5 and 6")]
    [InlineData("formula: y ~ x1 + x2, cluster: (firm > 6), tests: [x1 = x2 = 0]", "more clusters than restrictions")]
    [InlineData("formula: y ~ x1 + x2, tests: [x1 = 0 and 2 * x1 = 0]", "singular covariance")]
    [InlineData("formula: count ~ x1, estimator: logit", "must be 0 or 1, but in row 2 of the data it is 3")]
    [InlineData("formula: log(-abs(y)) ~ x1", "None of the 300 rows")]
    public void A_fit_that_does_not_exist_fails(string settings, string message) => Assert.Contains(message, Failure(() => Fit(settings)));

    [Fact]
    public void So_does_one_with_no_more_rows_than_coefficients() => Assert.Contains(
        "3 usable rows are no more than the coefficients", Failure(() => FitText(string.Join('\n', Lines[..4]), "formula: y ~ x1 + x2")));

    /// <summary>The mark ‸ stands where the message must point.</summary>
    [Theory]
    [InlineData("formula: y ~ x1 + ‸x9", "x9")]
    [InlineData("formula: ‸y = x1", "expected an outcome, '~' and the regressors")]
    [InlineData("formula: y ~ x1 + ‸factor(firm)", "Write a set of dummies as an effect")]
    [InlineData("formula: y ~ x1 + ‸i.firm", "Write a set of dummies as an effect")]
    [InlineData("formula: y ~ x1 + ‸L.x1", "Write a lag as x(-1)")]
    [InlineData("formula: y ~ x1 + ‸(1 | firm)", "no random effects")]
    [InlineData("formula: y ~ x1 + w | ‸x1 + z1", "Instruments are written as in")]
    [InlineData("formula: y ~ GDP ‸per head", "between backticks")]
    [InlineData("formula: y ~ x1 | firm * ‸year", "a^b for each pair")]
    [InlineData("formula: y ~ x1\ncluster: region / ‸firm", "a^b for each pair")]
    [InlineData("formula: y ~ x1 + x2\ntests: [x1‸:x2 = 0]", "this is no coefficient")]
    [InlineData("formula: y ~ x1 - ‸x2", "Write a difference as I(a - b)")]
    [InlineData("formula: y ~ x1 + ‸x1", "is in the formula twice")]
    [InlineData("formula: y ~ x1 | ‸w + w2 ~ z1", "2 endogenous regressors and 1 instruments")]
    [InlineData("formula: y ~ x1 | firm + year + ‸region", "at most two effects")]
    [InlineData("formula: y ~ x1\ntests: [x1 + ‸x2 = 0]", "this is no coefficient")]
    [InlineData("formula: y ~ x1\ntests: [‸x1^2 = 1]", "must be linear")]
    [InlineData("formula: y ~ x1\ntests: [‸sargan]", "sargan comes with 2sls")]
    [InlineData("formula: y ~ x1\nerrors: ‸cr1", "needs 'cluster'")]
    [InlineData("formula: binary ~ x1\nestimator: logit\nerrors: ‸hc3", "logit can have only")]
    [InlineData("formula: ‸y ~ x1\nestimator: liml", "liml needs instruments")]
    public void A_mistake_is_pointed_at(string settings, string message)
    {
        var job = $"method: regression.fit\ndata: {{file: '{Panel}'}}\n{settings}";
        var before = job[..job.IndexOf('‸')].Split('\n');
        var refusal = Written.Refusal(job.Replace("‸", ""));
        Assert.Contains($"line {before.Length}, column {before[^1].Length + 1}:", refusal);
        Assert.Contains(message, refusal);
    }

    [Theory]
    [InlineData("y,x\n1,a\n2,b\n3,c", "y ~ x", "Text can be a cluster")]
    [InlineData("y,x\n1,1\n2,2o\n3,5\n4,4", "y ~ x", "line 3")]
    [InlineData("year,y\n2001,1\n2002,2\n2001,3\n2002,5", "y ~ y(-1)", "name its column of units with 'unit'")]
    public void A_table_that_cannot_be_read_is_refused(string table, string formula, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<InputException>(() => FitText(table, $"formula: {formula}")).Message);
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Regression;
using ClusterEstimation.Methods.Regression.Simulating;
using ClusterEstimation.Numerics.Lanes;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Tests.Methods.Regression;

public class RegressionStudyTests
{
    private const string Panel = """
        method: regression.monte-carlo
        units: 14
        sample_size: [17, 25]
        truth:
          model:
            shocks: {a: normal per unit, c: normal per time, z1: normal, z2: t(8), v: normal, e: normal}
            equations:
              - x = a + c + z1 + z2 + v
              - y = x + a + c + v + abs(z1) * e
              - binary = y > 0
              - count = poisson(exp(x / 4))
          coefficients: {x: 0}

        """;

    private const string Mean = "truth: {model: {parameters: {mu: 0}, shocks: [e], equations: [y = mu + e]}, coefficients: {intercept: mu}}";

    private static readonly string[] Blocks =
    [
        "formula: y ~ x + z1, errors: [classical, hc0, hc1, hc2, hc3, newey-west, wild], draws: 99, tests: [x = z1 = 1, x < 1]",
        "formula: y ~ x + z1, cluster: unit, errors: [cr0, cr1, cr3, wild, wild-webb], draws: 199, tests: [x = 1.1, x > 1, x = z1 = 1]",
        "formula: y ~ x, cluster: floor(unit / 2), errors: [cr3, wild], draws: 399, tests: [x = 1.3]",
        "formula: y ~ x + y(-1) + z1(1) | unit + time, cluster: unit, errors: [hc3, cr1, cr3, wild], draws: 99, tests: [y(-1) = 0]",
        "formula: y ~ x + z1, cluster: [unit, time]",
        "formula: y ~ 1 | unit | x ~ z1 + z2, cluster: unit, estimator: [2sls, liml, fuller, gmm, anderson-rubin], errors: [classical, hc0, cr1]",
        "formula: binary ~ x + z1, cluster: unit, estimator: [logit, probit], errors: [classical, hc1, cr1]",
        "formula: count ~ x | floor(unit / 5), estimator: poisson, errors: [classical, newey-west]",
    ];

    public static TheoryData<string> Fits => [.. Blocks];

    /// <summary>Fits are held to R's. The first replication has the bootstrap weights of a fit with the same seed.</summary>
    [Theory]
    [MemberData(nameof(Fits))]
    public void A_replication_is_the_fit_of_its_replayed_sample(string block)
    {
        var isWild = block.Contains("wild");
        var study = Written.Job($"{Panel}fit: {{{block}, intervals: {isWild}}}").Designs[0];
        var replayed = Replay.Run(study, number: isWild ? 1 : 6, CancellationToken.None);
        var fit = Regressions.FitText(Regressions.Csv(replayed.Table("sample")), block, "unit: unit, time: time");
        Assert.Equal(294, fit.Number("n"));

        var (ours, theirs) = (replayed.Table("estimates"), fit.Table("estimates"));
        Assert.Empty(replayed.Warnings);
        foreach (var row in ours.Rows())
        {
            var key = new Dictionary<string, string> { ["estimator"] = row[0].Text, ["parameter"] = row[1].Text };
            var same = theirs.Where(key.IntersectBy(theirs.Columns, one => one.Key).ToDictionary());
            var cells = ours.Columns.Zip(row).Where(cell => cell.Second.Number is not null).ToList();
            Assert.NotEmpty(cells);
            foreach (var (column, cell) in cells)
                Near.Relative(same.Numbers(column).Single(), cell.Number.Value, 1e-8);
        }
    }

    [Fact]
    public void No_width_or_batch_changes_a_bit()
    {
        var blocks = string.Join(", ", Blocks.Select((block, i) => $"{{name: f{i}, {block}}}"));
        var job = Written.Job($"{Panel}fit: [{blocks}]").Designs[0];
        var kernels = new StudyKernels(RegressionStudy.DesignOf((RegressionStudySettings)job.StudySettings, Job.DefaultSeed));
        List<double> Run(Func<IBatchKernel> kernel, long[] starts)
        {
            var experiment = new Experiment(kernel, new Dictionary<string, double>()) { BlockSize = 8 };
            using var replicator = new Replicator(job.Layout, experiment);
            var numbers = new List<double>();
            foreach (var (start, end) in starts.Zip(starts.Skip(1)))
            {
                for (var next = start; next < end;)
                {
                    foreach (var replication in replicator.Run(next, end, CancellationToken.None))
                    {
                        numbers.AddRange(replication.Row);
                        next++;
                    }
                }
            }

            return numbers;
        }

        var expected = Run(kernels.With<Lane64>, [0, 16]);
        Assert.All([128, 256, 512], bits => Assert.Equal(expected, Run(() => LaneWidth.At(bits, kernels), [0, 5, 6, 16])));
    }

    [Fact]
    public void Another_fit_with_lags_changes_no_number_of_the_first()
    {
        IEnumerable<Datum[]> First(string others) => Written.Run($"{Panel}replications: 20\nfit: [{{formula: y ~ x + count + binary}}{others}]")
            .Table("summary").Where(new Dictionary<string, string> { ["estimator"] = "ols/classical" }).Rows();
        Assert.Equal(First(""), First(", {name: lagged, formula: y ~ x + y(-2)}"));
    }

    [Fact]
    public void A_simulation_is_the_first_replication()
    {
        const string Model = "model: {shocks: [x, e], equations: [y = y(-1) / 2 + x + e]}";
        var study = Written.Job($"{{method: regression.monte-carlo, truth: {{{Model}}}, fit: {{formula: y ~ x}}}}").Designs[0];
        Assert.Equal(Regressions.Simulate(Model).Numbers("y"), Replay.Run(study, 1, CancellationToken.None).Table("sample").Numbers("y"));
    }

    [Fact]
    public void Fixed_regressors_give_the_variance_of_their_own_design()
    {
        const string Model = "model: {shocks: [z, e], fixed: [x], equations: [x = exp(z), y = x + e]}";
        var x = Regressions.Simulate($"sample_size: 10, {Model}").Numbers("x");
        var study = Study($"sample_size: 10, replications: 20000, truth: {{{Model}, coefficients: {{x: 1}}}}, fit: {{formula: y ~ 0 + x}}");
        Near.Simulated(1 / Math.Sqrt(x.Sum(value => value * value)), study.Statistic("sd"));
        Near.Simulated(0.95, study.Statistic("coverage"));
    }

    [Fact]
    public void A_study_stops_and_is_extended_with_the_bytes_of_a_fresh_run()
    {
        Job Of(string count) => Written.Job(
            $"{{method: regression.monte-carlo, sample_size: 12, {Mean}, {count}, keep: 1000, size_adjust: {{mu: 0}}, "
            + "compare: [ols/hc1, ols/wild], fit: {formula: y ~ 1, errors: [hc1, wild], draws: 99, tests: [intercept = 0]}}");
        static byte[] Bytes(Job job) => ResultWriter.Write(new ResultDocument(job.Method.Name, job.Describe(), job.RunInline()));

        var (first, later) = (Of("replications: 333"), Of("replications: 9000, stop: {statistic: rejection-rate, mc_se: 0.006}"));
        var extended = later.Extending(first.Archive(first.RunInline()));
        Assert.Equal(333, extended.Earlier.Count);
        Assert.Equal(Bytes(later), Bytes(extended));
        Assert.InRange(later.RunInline().Number("replications_run"), 1500, 3000);
    }

    /// <summary>Both tests order samples by the same t-ratio, which is noncentral t(9) with centre 2.</summary>
    [Fact]
    public void Size_adjusted_power_is_that_of_the_exact_test()
    {
        var study = Study(
            $"sample_size: 10, replications: 20000, {Mean}, size_adjust: {{mu: 0}}, "
            + "fit: {formula: y ~ 1, errors: hc0, critical_values: normal, tests: [intercept = 0]}",
            $"truth.parameters.mu={2 / Math.Sqrt(10)}");

        // R: 1 - pt(q, 9, 2) + pt(-q, 9, 2), with q = qt(0.975, 9) and then qnorm(0.975) * sqrt(0.9).
        Near.Simulated(0.431326, study.Statistic("size_adjusted_power", "intercept = 0"));
        Near.Simulated(0.570970, study.Statistic("rejection_rate", "intercept = 0"));
    }

    [Fact]
    public void The_error_of_size_adjusted_power_is_its_spread_over_seeds()
    {
        var campaign = Study(
            $"sample_size: 10, replications: 1000, {Mean}, size_adjust: {{mu: 0}}, fit: {{formula: y ~ 1, tests: [intercept = 0]}}, "
            + "vary: {seed: {from: 1, to: 100, points: 100}}",
            "truth.parameters.mu=0.6");
        var rows = campaign.Table("summary").Where(new Dictionary<string, string> { ["statistic"] = "size_adjusted_power" });
        var spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(rows.Numbers("value"));
        Near.Simulated(rows.Numbers("mc_se").Average(), (spread, spread / Math.Sqrt(200)));
    }

    /// <summary>The narrower interval lies within the wider, so their difference is a rate of its own.</summary>
    [Fact]
    public void A_paired_difference_has_its_own_error()
    {
        var study = Study(
            $"sample_size: 5, replications: 20000, {Mean}, compare: [exact, normal], "
            + "fit: [{name: exact, formula: y ~ 1}, {name: normal, formula: y ~ 1, critical_values: normal}]");
        (double Value, double Error) Difference(string statistic) =>
            study.Table("differences").Where(new Dictionary<string, string> { ["statistic"] = statistic }) is var row
                ? (row.Numbers("value").Single(), row.Numbers("mc_se").Single())
                : default;

        var gap = (2 * StudentT.CDF(0, 1, 4, -1.959964)) - 0.05;
        Near.Simulated(gap, Difference("rejection_rate"));
        Near.Simulated(-gap, Difference("coverage"));
        Near.Relative(Math.Sqrt(gap * (1 - gap) / 20000), Difference("coverage").Error, 0.05);
        Assert.Equal(((0, 0), (0, 0)), (Difference("bias"), Difference("rmse")));
    }

    [Fact]
    public void A_fault_is_counted_and_spares_the_other_fits()
    {
        var study = Study(
            "sample_size: 6, replications: 4000, truth: {model: {shocks: {d: bernoulli(0.2), y: normal}}, coefficients: {d: 0}}, "
            + "fit: {formula: y ~ d, errors: [classical, hc3]}");
        var (constant, single) = (Math.Pow(0.8, 6) + Math.Pow(0.2, 6), 6 * 0.16 * (Math.Pow(0.8, 4) + Math.Pow(0.2, 4)));
        Near.Simulated(constant, study.Statistic("failure_rate", estimator: "ols/classical"));
        Near.Simulated(constant + single, study.Statistic("failure_rate", estimator: "ols/hc3"));
        Near.Simulated(0.95, study.Statistic("coverage", estimator: "ols/classical"));
        Assert.Equal(["a row has leverage 1", "collinearity"], study.Table("failures").Column("cause").Select(cause => cause.Text).Distinct().Order());
    }

    [Theory]
    [InlineData("formula: y ~ 1 | x ~ z1 + z2", "no-moments")]
    [InlineData("formula: y ~ 1 | x ~ z1 + z2 + c, estimator: liml", "no-moments")]
    [InlineData("formula: y ~ 1 | x ~ z1 + z2 + c, estimator: [2sls, fuller]", "")]
    [InlineData("formula: y ~ x, cluster: floor(unit / 2), errors: wild", "few-clusters-for-signs")]
    [InlineData("formula: y ~ x + x * z1", "product-only")]
    [InlineData("formula: y ~ x, cluster: unit, errors: hc1", "cluster-unused")]
    public void A_design_is_warned_of(string block, string code) =>
        Assert.Equal(code, Written.Run($"{Panel}replications: 400\nfit: {{{block}}}").Codes().Except(["heavy-tails"]).SingleOrDefault(""));

    [Theory]
    [InlineData("fit: {formula: y ~ x + w}", "line 13, column 24: fit.formula: the model has no variable or shock 'w'")]
    [InlineData("fit: {formula: y ~ x, cluster: unit > 0}", "all the rows are in one cluster")]
    [InlineData("fit: {formula: y ~ z1}", "no formula has the term 'x'")]
    [InlineData("fit: {formula: y ~ x | binary}", "effects and clusters must be the same in every sample")]
    [InlineData("fit: [{formula: y ~ x}, {formula: y ~ x + z1}]", "two fits are called 'ols/classical'")]
    [InlineData("fit: {formula: y ~ x}\ncompare: [ols/classical, ols/hc1]", "ols/hc1")]
    [InlineData("fit: {formula: y ~ x}\nsize_adjust: {b: 0}", "there is no test to adjust")]
    [InlineData("fit: {formula: y ~ x, tests: [x = 0]}\nsize_adjust: {b: 0}", "size_adjust.b: the model has no such parameter")]
    [InlineData("fit: {formula: y ~ x, errors: wild}\nhypothesis: {parameter: x, value: 1}", "Write 'tests: [x = 1]' under fit")]
    public void A_mistake_is_named(string settings, string message) => Assert.Contains(message, Written.Refusal(Panel + settings));

    [Theory]
    [InlineData("x(-1)", 0)]
    [InlineData("x(-2)", 1)]
    [InlineData("y(-1)", 1)]
    [InlineData("w(-2)", 0)]
    [InlineData("w(-4) + y(-1)", 2)]
    [InlineData("e(-9)", 0)]
    public void A_lag_may_reach_only_dates_that_are_true_to_the_model(string terms, int burn)
    {
        string Job(int dates) => $"{{method: regression.monte-carlo, fit: {{formula: y ~ {terms}}}, truth: {{burn: {dates}, "
            + "model: {shocks: [u, e], initial: {x: 100}, equations: [x = x(-1) + u, w = w(-2) / 2 + e, y = x + w]}}}";
        Assert.Single(Written.Job(Job(burn)).Designs);
        if (burn > 0)
            Assert.Contains($"Set burn to at least {burn}.", Written.Refusal(Job(burn - 1)));
    }

    private static Result Study(string settings, params string[] overrides) =>
        Written.Run($"{{method: regression.monte-carlo, {settings}}}", overrides);
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.SimulatedMoments;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Tests.Methods.Regression;
using CsCheck;
using static ClusterEstimation.Tests.Methods.Structural.Structurals;

namespace ClusterEstimation.Tests.Methods.Structural;

public class StatisticTests
{
    private const string Quick = "points: 0, profile_points: 0, diagnostics: false, intervals: wald";

    private const string Noise = "parameters: {s: {start: 1}}, shocks: [e], equations: [y = s * e], observed: [y]";

    private static readonly string Series = $"data: {{file: '{FileOf("ma1")}'}}";
    private static readonly string Panel = $"data: {{file: '{FileOf("panel")}', unit: id}}";

    [Fact]
    public void No_width_changes_a_bit()
    {
        var model = MarkovModel.Parse(
            "{parameters: {rho: {start: 0.7}}, shocks: {a: t(6) per unit, c: normal per time, e: normal}, substeps: "
            + "2, aggregate: average, "
            + "initial: {y: a}, burn: 3, equations: [y = 1000 + rho * (y(-3) - 1000) + a + c + e / unit], observed: [y], "
            + "moments: [y, 'cor(y, y(-2))', 'quantile(y - y(-1), 0.3)', 'sd(hp(y, 6.25))', 'ols(within(y), "
            + "within(y(-1)), y(-2)^2)']}");
        var design = FitDesign.Of(model.Conditions, new SmeStudyFit(), Observations.Shaped(units: 9, size: 31, "units"));
        double[] At(int bits)
        {
            var simulated = SimulatedTargets.For(
                design.ModelSide, design.Targets.PlanOf(design.ModelSide, design.Burn), reused: 4, bits);
            var (values, average) = (design.Targets.Terms.Process.Hoisted([0.7]), new double[design.Moments.Count]);
            var influences = Array.ConvertAll(average, _ => new double[9 * 31]);
            simulated.Use(new RandomStream(1, RandomPurpose.Shocks), []);
            simulated.Average(values, copies: 11, average, CancellationToken.None);
            simulated.SubtractInfluences(values, copies: 11, influences, CancellationToken.None);
            return [.. average, .. simulated.Each(values, copies: 11, CancellationToken.None), .. influences.SelectMany(row => row)];
        }

        Assert.All(At(128), number => Assert.True(double.IsFinite(number)));
        Assert.All([256, 512], bits => Assert.Equal(At(128), At(bits)));
    }

    /// <summary>The second equations are the first with a past that counts for nothing, so every step is taken in full.</summary>
    [Theory]
    [InlineData("y = a + b * e + e(-1) - u(-3)", "y = a + b * e + e(-1) - u(-3) + 0 * y(-1)")]
    [InlineData(
        "p = b * p(-2) + e(-1), w = u(-2)^2, y = a + p + sqrt(w(-3)) + u",
        "p = b * p(-2) + e(-1), w = u(-2)^2, y = a + p + sqrt(w(-3)) + u + 0 * y(-1)")]
    public void Steps_that_leave_no_trace_are_skipped_without_changing_a_bit(string equations, string inFull)
    {
        static double[] Targets(string equations, int reused)
        {
            var model = MarkovModel.Parse(
                "{parameters: {b: {start: 0.99}}, shocks: {a: normal per unit, e: normal, u: normal}, "
                + $"burn: 300, equations: [{equations}], observed: [y], moments: [y, sd(y), 'cor(y, y(-1))']}}");
            var design = FitDesign.Of(model.Conditions, new SmeStudyFit(), Observations.Shaped(units: 3, size: 400, "units"));
            var simulated = design.Simulating(design.ModelSide, reused);
            simulated.Use(new RandomStream(1, RandomPurpose.Shocks), []);
            simulated.Each(design.Targets.Terms.Process.Hoisted([0.5]), copies: 17, CancellationToken.None);
            return simulated.Each(design.Targets.Terms.Process.Hoisted([0.99]), copies: 17, CancellationToken.None);
        }

        var expected = Targets(inFull, reused: 0);
        Assert.All(expected, number => Assert.True(double.IsFinite(number)));
        Assert.All([0, 8, 17], reused => Assert.Equal(expected, Targets(equations, reused)));
    }

    /// <summary>y is exponential, whose moments are all known.</summary>
    [Theory]
    [InlineData("quantile(y, 0.9)", 2.302585, 0.02)]
    [InlineData("sd(y) / mean(y)", 1, 0.006)]
    [InlineData("cov(y, y^2)", 4, 0.12)]
    [InlineData("cor(y, y + y(-1))", 0.707107, 0.004)]
    [InlineData("ols(y + 2 * y(-1), y(-1))", 2, 0.006)]
    public void Long_paths_give_the_populations_statistic_however_many_they_are(string statistic, double expected, double tolerance)
    {
        var test = Run(
            "fit",
            "ratio: 500, lanes: 50000, model: "
            + $"{{shocks: {{u: uniform}}, equations: [y = -log(u)], moments: [{{simulated: '{statistic}', data: 0}}]}}");
        Assert.Equal(expected, test.Table("moments").Numbers("fitted").Single(), tolerance);
    }

    [Fact]
    public void Units_and_origins_change_nothing() => Gen.Select(Gen.Int[-8, 8], Gen.Int[0, 5]).ForAll(
        drawn =>
        {
            static Result Fit(double unit, double origin) => Samples.Fit(
                Job("fit", $"data: {{file: DATA, column: y}}, {Quick}, ratio: 10, model: {{shocks: [e], observed: [y], equations: [y = {origin} + s * (e + theta * e(-1))], "
                    + $"parameters: {{s: {{start: {unit}}}, theta: {{start: 0.3}}}}, "
                    + "moments: [sd(y), 'ols(y, y(-1), y(-2))']}"),
                ("y", [.. File.ReadLines(FileOf("ma1")).Skip(1).Select(line => origin + (unit * Fixture.Number(line.Split(',')[1])))]));
            var unit = Math.Pow(10, drawn.Item1);
            var (usual, changed) = (Fit(1, 0), Fit(unit, unit * Math.Pow(10, drawn.Item2)));
            Near.Relative(unit * usual.Estimate("s"), changed.Estimate("s"), 1e-4);
            Near.Relative(usual.Estimate("theta", "se"), changed.Estimate("theta", "se"), 1e-3);
            Assert.Equal(usual.Codes(), changed.Codes());
        },
        cases: 8);

    [Fact]
    public void The_order_of_a_panels_rows_changes_nothing()
    {
        var lines = File.ReadAllLines(FileOf("panel"));
        var settings = $"data: {{file: DATA, unit: id}}, {Quick}, ratio: 4, model: {{{Noise}, moments: [sd(y), 'cov(y, y(-2))']}}";
        Assert.Equal(
            FitText(string.Join('\n', lines), settings).Table("moments").Rows(),
            FitText(string.Join(
                '\n', [lines[0], .. lines[1..].OrderBy(line => line.Split(',')[2], StringComparer.Ordinal)]), settings)
                    .Table("moments").Rows());
    }

    [Fact]
    public void With_gaps_a_regression_within_units_is_that_with_fixed_effects()
    {
        var ours = Run("fit", $"{Panel}, model: {{observed: [y, x], moments: [{{data: 'ols(within(y), within(y(-1)))', mean: 0}}]}}");
        var theirs = Regressions.Fit("formula: y ~ y(-1) | id, cluster: id, errors: cr0", FileOf("panel"), "unit: id");
        Near.Relative(theirs.Cell("y(-1)"), ours.Table("moments").Numbers("data")[0], 1e-10);
        Near.Relative(theirs.Cell("y(-1)", "se") * Math.Sqrt(200 / 199.0), ours.Table("moments").Numbers("se")[0], 1e-10);
    }

    /// <summary>With no noise, the fit is exact only if each copy has the data's regressor at the right dates.</summary>
    [Fact]
    public void A_regressor_keeps_its_values_and_its_lag_skips_no_gap()
    {
        const string Table =
            "id,t,x,y\na,1,1,50\na,2,4,6\na,3,2,10\na,5,7,60\na,6,3,17\nb,2,5,70\nb,3,1,11\nb,4,NA,80\nb,5,2,90\nb,6,8,12";
        var test = FitText(
            Table, "data: {file: DATA, unit: id}, weights: diagonal, model: {given: [x], observed: [y], equations: [y = x + 2 * x(-1)], moments: [y, y * x]}");
        Assert.Equal([5, 5], test.Table("data_moments").Numbers("rows"));
        Assert.Equal(test.Table("moments").Numbers("data"), test.Table("moments").Numbers("fitted"), (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void A_simulation_takes_its_regressors_and_its_shape_from_data()
    {
        var sample = Run(
            "simulate",
            $"{Panel}, model: {{given: [x], shocks: {{a: normal per unit}}, observed: [y], equations: [y = 2 * x + a]}}").Table("sample");
        Assert.Equal(File.ReadLines(FileOf("panel")).Skip(1).Select(line => Fixture.Number(line.Split(',')[3])), sample.Numbers("x"));
        Assert.Equal(200, sample.Rows().Select(row => Math.Round(row[2].Number.Value - (2 * row[3].Number.Value), 9))
            .Distinct().Count());
    }

    /// <summary>In n independent normal rows, the error of s is σ/√(2n − 2) and that of the median σ √(π/2n).</summary>
    [Theory]
    [InlineData("influence", 0.25)]
    [InlineData("bootstrap", 0.25)]
    [InlineData("model", 0.1)]
    public void Each_covariance_is_near_the_known_one(string covariance, double tolerance)
    {
        var fit = Samples.Fit(
            Job("fit", $"data: {{file: DATA, column: y}}, {Quick}, covariance: {covariance}, model: {{{Noise}, moments: [sd(y), 'quantile(y, 0.5)']}}"),
            ("y", new Noise(1).Normal(2500)));
        var errors = fit.Table("moments").Numbers("se");
        Near.Relative(1 / Math.Sqrt(4998), errors[0], tolerance);
        Near.Relative(Math.Sqrt(Math.PI / 5000), errors[1], tolerance);
    }

    [Fact]
    public void A_bootstrap_of_units_gives_the_clustered_errors()
    {
        double[] Errors(string covariance) =>
            Run("fit", $"{Panel}, covariance: {covariance}, model: {{observed: [y], moments: [{{data: y, mean: 0}}, {{data: 'cor(y, y(-1))', mean: 0}}]}}")
                .Table("moments").Numbers("se");
        Assert.Equal(Errors("influence"), Errors("bootstrap"), (a, b) => Math.Abs((a / b) - 1) < 4 / Math.Sqrt(2 * 499));
    }

    [Fact]
    public void A_studys_quick_search_ends_where_the_full_one_does()
    {
        var text = File.ReadAllText(Repository.File("tests/ClusterEstimation.Benchmarks/workloads/indirect.yaml"));
        var (quick, full) = (Written.Job(text).Designs[0], Written.Job(text, "fit.points=1").Designs[0]);
        for (var number = 1; number <= 6; number++)
        {
            var (ours, theirs) = (Replay.Run(quick, number, default).Table("estimates"),
                Replay.Run(full, number, default).Table("estimates"));
            Assert.NotEqual(theirs.Numbers("estimate"), ours.Numbers("estimate"));
            foreach (var (own, other) in ours.Rows().Zip(theirs.Rows()).Take(3))
            {
                Assert.Equal(other[2].Number.Value, own[2].Number.Value, 0.02 * other[3].Number.Value);
                Near.Relative(other[3].Number.Value, own[3].Number.Value, 0.01);
            }
        }
    }

    [Fact]
    public void A_quick_search_leaves_a_constant_moment_to_be_named()
    {
        var text = File.ReadAllText(Repository.File("tests/ClusterEstimation.Benchmarks/workloads/indirect.yaml"))
            .Replace("- sd(y)", "- sd(y)\n      - sd(3 * y) / sd(y)");
        Assert.Contains("a constant moment", Written.Run(text, "replications=9").Table("failures").Rows().SelectMany(row => row).Select(cell => cell.ToString()));
    }

    [Fact]
    public void A_test_of_a_true_model_has_its_size() => Near.Simulated(
        0.05,
        Run("monte-carlo",
            "replications: 1000, units: 400, sample_size: 2, truth: {model: {shocks: {a: normal per unit, e: "
            + "normal}, equations: [y = a + e], "
            + "observed: [y], moments: [y, 'cor(y, y(-1))']}}, fit: {ratio: 2}").Statistic("rejection_rate"));

    [Fact]
    public void A_users_own_name_hides_a_statistic() => Assert.Equal(
        Run("fit", $"{Series}, {Quick}, model: {{{Noise}, moments: [y * y(-1), y^2]}}").Estimate("s"),
        Run("fit", $"{Series}, {Quick}, model: {{parameters: {{sd: {{start: 1}}}}, shocks: [e], equations: [y = sd * e], observed: [y], "
            + "derived: [var = y], moments: [var * var(-1), var^2]}").Estimate("sd"));

    [Theory]
    [InlineData("SERIES", "moments: [sd(y), 'cor(y, y(-1))', 'ols(y, y(-1))']", "redundant-moments")]
    [InlineData("SERIES", "moments: [sd(y), 'quantile(floor(y), 0.5)']", "discrete-quantile")]
    [InlineData("SERIES", "moments: [sd(y), mean((y - mean(y))^3)]", "mean-differs")]
    [InlineData("PANEL", "moments: [sd(y)]", "assumes-random-gaps")]
    [InlineData("PANEL", "moments: [sd(y)], shocks: {e: normal per time}", "common-shocks")]
    [InlineData("PANEL", "moments: [sd(y)], equations: [y = y(-1) + s * e]", "start-not-forgotten")]
    [InlineData("PANEL", "moments: [sd(y)], given: [x], equations: [y = x / 9 + s * e]", "assumes-exogenous")]
    [InlineData("seed: 1", "moments: [{simulated: sd(y), data: 2}]", "no-errors")]
    [InlineData("seed: 1", "moments: [{simulated: sd(y), data: 2, se: 1e-4}, {simulated: y, data: 0, se: 1e-4}]", "simulation-noise")]
    public void A_fit_warns(string data, string model, string code) =>
        Assert.Contains(code, Written.Run(FitOf(data), Changes(model)).Codes());

    [Fact]
    public void Few_units_are_warned_of_and_too_few_are_refused()
    {
        string First(int units) =>
            string.Join('\n', File.ReadLines(FileOf("panel"))
                .TakeWhile(line => !line.StartsWith($"{units + 1},", StringComparison.Ordinal)));
        var settings = $"data: {{file: DATA, unit: id}}, {Quick}, model: {{{Noise}, moments: [y, sd(y), 'cov(y, y(-1))']}}";
        Assert.Contains("few-clusters", FitText(First(29), settings).Codes());
        Assert.Contains("needs at least 4 units, and there are 3",
            Assert.ThrowsAny<InputException>(() => FitText(First(3), settings)).Message);
    }

    [Theory]
    [InlineData("SERIES", "moments: [y / sd(y)]", "a statistic is one number for a whole sample")]
    [InlineData("SERIES", "moments: [sdev(y)]", "unknown name 'sdev'")]
    [InlineData("SERIES", "moments: [y], equations: [y = x + s * e]", "A column of the data belongs under 'given'")]
    [InlineData("SERIES", "moments: [cor(y)]", "this is written cor(x, y)")]
    [InlineData("SERIES", "moments: ['quantile(y, 90)']", "above 0 and below 1.")]
    [InlineData("SERIES", "moments: ['2 * ols(y, y(-1), y(-2))']", "must be a moment by itself")]
    [InlineData("SERIES", "moments: [y], equations: [y = sd(y) + s * e]", "can stand only in moments")]
    [InlineData("SERIES", "moments: [y], observed: [y, x], equations: [y = x + s * e]", "list it under 'given'")]
    [InlineData("SERIES", "moments: [y], shocks: {e: normal per unit}", "Name the column of units with 'data.unit'")]
    [InlineData("SERIES", "moments: [y, {simulated: sd(y), data: 1}]", "All must be of one kind")]
    [InlineData("SERIES, samples: long", "moments: ['sd(hp(y, 100))']", "with a filter, the simulated samples must be own-length")]
    [InlineData("SERIES", "moments: [{simulated: sd(y), data: 1}]", "takes nothing from the data")]
    [InlineData("seed: 1", "moments: [{simulated: 'sd(hp(y, 100))', data: 1}]", "sample_size: is missing")]
    [InlineData("seed: 1", "moments: [y]", "data: is missing")]
    [InlineData("LONG", "moments: [y]", "If it is a panel, name its column of units with 'data.unit'.")]
    [InlineData("PANEL", "moments: [y, y * y(-9)]", "under 3 rows are left for 'y * y(-9)'")]
    [InlineData("PANEL", "moments: [y], given: [x], equations: [y = y(-1) / 2 + x + s * e]", "the regressor 'x' is missing at")]
    public void A_mistake_is_named(string data, string model, string message) =>
        Assert.Contains(message, Written.Refusal(FitOf(data), Changes(model)));

    [Theory]
    [InlineData("sd(y)")]
    [InlineData("'quantile(y, 0.9)'")]
    [InlineData("'hp(y, 100)^2'")]
    public void A_plain_mean_may_stand_beside_a_statistic_of_the_same_series(string other)
    {
        double[] Estimates(string mean) =>
            Written.Run(FitOf("SERIES"), Changes($"moments: [{mean}, {other}]")).Table("estimates").Numbers("estimate");
        Assert.Equal(Estimates("mean(y)"), Estimates("y"));
    }

    [Fact]
    public void The_spread_of_a_panels_dates_is_no_sampling_error()
    {
        const int Units = 600, Dates = 4;
        var random = new Random(1);
        double Draw() => Math.Sqrt(12) * (random.NextDouble() - 0.5);
        var rows = from unit in Enumerable.Range(0, Units)
                   let effect = Draw()
                   from date in Enumerable.Range(1 + (unit % 30), Dates)
                   select FormattableString.Invariant($"{unit},{2000 + date},{(0.1 * (date + effect)) + (0.05 * Draw())}");
        var fit = FitText(
            "id,year,y\n" + string.Join('\n', rows),
            "data: {file: DATA, unit: id}, intervals: wald, ratio: 20, model: {parameters: {c: {start: 0}}, observed: [y], "
            + "shocks: {a: normal per unit, e: normal}, equations: [y = c + 0.1 * (time + a) + 0.05 * e], moments: [y]}");

        var exact = Math.Sqrt((1 + (1 / 20.0)) * (0.01 + (0.0025 / Dates)) / Units);
        Assert.Equal(exact, fit.Table("estimates").Numbers("se")[0], 0.1 * exact);
    }

    [Fact]
    public void Plain_means_of_a_cross_section_warn_of_their_errors()
    {
        var table = "y\n" + string.Join('\n', Enumerable.Range(0, 200).Select(i => i * 37 % 101));
        const string Gmm = "data: {file: DATA}, intervals: wald, "
            + "model: {parameters: {m: {start: 40}}, observed: [y], moments: [{data: y - m, mean: 0}]}";

        Assert.Contains("rows-as-series", FitText(table, Gmm).Codes());
        Assert.DoesNotContain("rows-as-series", FitText(table, $"{Gmm}, lag: 0, prewhite: false").Codes());
    }

    [Fact]
    public void A_shuffled_panel_without_periods_is_refused()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("data.csv", "id,y\n1,0.5\n2,0.1\n1,0.7\n2,0.3\n");
        Assert.Contains(
            "the rows of '1' are not together (line 4",
            Written.Refusal(FitOf($"data: {{file: '{file}', unit: id}}"), Changes("moments: [y]")));
    }

    private static string FitOf(string data) => Job(
        "fit",
        $"{data.Replace("SERIES", Series).Replace("PANEL", Panel).Replace("LONG", Panel.Replace("unit: id", "column: y"))}, {Quick}, ratio: 10, model: {{{Noise}}}");

    /// <summary>Each key of a model as an override.</summary>
    private static string[] Changes(string model) =>
    [
        .. System.Text.RegularExpressions.Regex.Split(model, ", (?=(?:shocks|equations|given|observed):)")
            .Select(entry => entry.Split(": ", 2)).Select(parts => $"model.{parts[0]}={parts[1]}"),
    ];
}

using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Peso.Model;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Tests.Methods.Peso;

public class LikelihoodTests
{
    private const string LongStudy = Pesos.Study +
        "replications: 40\nsample_size: 2000\ntruth: {sigma_eps: 0.05}\nfit: {estimator: [ml], profile: [beta, nu]}";

    private static readonly Lazy<Result> Fit = new(() => Written.Run(Pesos.Sample, "estimator=ml"));

    private static readonly Lazy<Result> KnownShift =
        new(() => Written.Run(Pesos.Sample, "estimator=ml", "profile=[beta, nu]", "delta=0.5"));

    private static readonly string[] Parameters = ["alpha", "delta", "c", "mu", "phi1", "phi2", "sigma_eta", "m", "beta", "sigma_eps"];

    [Fact]
    public void The_reference_sample_has_its_maximum()
    {
        var expected = Pesos.Reference["fit"]["ml"];
        Assert.InRange(Fit.Value.Number("loglik") - (double)expected["loglik"], -1e-7, 1e-4);
        Assert.All(Parameters, name => Assert.Equal((double)expected[name], Fit.Value.Of(name), 0.01 * Fit.Value.Of(name, "se")));
        Assert.Equal(LogLikelihood([.. Parameters.Select(name => Fit.Value.Of(name))]), Fit.Value.Number("loglik"), 1e-6);
        Assert.Equal(
            ["interval-cut-off", "wald-too-short", "delta-is-weak", "sample-is-selected", "rejection-is-not-proof", "preliminary-are-rough"],
            Fit.Value.Codes());
    }

    /// <summary>With δ free, the ridge is too bent in these parameters for plain differences.</summary>
    [Fact]
    public void With_a_known_shift_the_errors_are_those_of_the_plain_Hessian()
    {
        const double Step = 1e-3;
        var fit = KnownShift.Value;
        var centre = Vector<double>.Build.DenseOfEnumerable(Parameters.Select(name => fit.Of(name)));
        var steps = Matrix<double>.Build.DenseOfDiagonalArray([.. Parameters.Select(name => Step * fit.Of(name, "se"))]).RemoveRow(1);
        double Across(Vector<double> step) => LogLikelihood([.. centre + step]) + LogLikelihood([.. centre - step]);
        var information = Matrix<double>.Build.Dense(9, 9, (i, j) => (Across(steps.Row(i) - steps.Row(j)) - Across(steps.Row(i) + steps.Row(j))) / 4);
        Assert.All(information.Inverse().Diagonal(), variance => Assert.Equal(1, Step * Math.Sqrt(variance), 0.01));
    }

    [Theory]
    [InlineData("delta")]
    [InlineData("c")]
    public void An_error_is_the_curvature_of_the_profile(string parameter)
    {
        var step = 0.1 * Fit.Value.Of(parameter, "se");
        Assert.Equal(0.1, Math.Sqrt(FallAt(parameter, Fit.Value.Of(parameter) + step) + FallAt(parameter, Fit.Value.Of(parameter) - step)), 0.001);
    }

    [Theory]
    [InlineData("c", "lower")]
    [InlineData("c", "upper")]
    [InlineData("delta", "lower")]
    [InlineData("delta", "upper")]
    public void A_fit_that_is_held_at_the_end_of_an_interval_is_just_rejected(string parameter, string end) =>
        Assert.Equal(1.95996, Math.Sqrt(2 * FallAt(parameter, Fit.Value.Of(parameter, end))), 0.02);

    /// <summary>The reference holds the parameter exactly, and has a search of its own.</summary>
    [Theory]
    [InlineData("beta", "lower", Explicit = true)]
    [InlineData("beta", "upper")]
    [InlineData("nu", "lower")]
    [InlineData("nu", "upper", Explicit = true)]
    public void The_plain_likelihood_just_rejects_the_ends_for_beta_and_nu(string parameter, string end)
    {
        var fit = KnownShift.Value;
        int[] free = [.. Enumerable.Range(0, Parameters.Length).Except([1, parameter == "nu" ? 7 : 8])];
        var centre = Array.ConvertAll(Parameters, name => fit.Of(name));
        var errors = Array.ConvertAll(Parameters, name => fit.Of(name, "se"));
        double[] Terms(Vector<double> move, double value)
        {
            var p = (double[])centre.Clone();
            foreach (var (k, i) in free.Index())
                p[i] += move[k] * errors[i];
            (p[7], p[8]) = parameter == "nu" ? (value / (1 - p[0]), p[8]) : (p[7], value);
            return Densities(p);
        }

        // The ridge is narrow and bent, so the search follows it out in steps.
        var (point, height) = (Vector<double>.Build.Dense(free.Length), 0.0);
        foreach (var value in MathNet.Numerics.Generate.LinearSpaced(6, fit.Of(parameter), fit.Of(parameter, end))[1..])
            (point, height) = Maximum(move => Terms(move, value), point);
        Assert.Equal(1.95996, Math.Sqrt(2 * (fit.Number("loglik") - height)), 0.03);
    }

    [Fact]
    public void A_likelihood_ratio_is_that_of_a_fit_with_the_value_held()
    {
        var end = KnownShift.Value.Of("beta", "upper");
        var test = FormattableString.Invariant($"test={{beta: {end}, c: 0.2}}");
        var fit = Written.Run(Pesos.Sample, "estimator=ml", "profile=[]", "delta=0.5", test);
        var held = Written.Run(Pesos.Sample, "estimator=ml", "profile=[]", "delta=0.5", "c=0.2");
        var table = fit.Table("likelihood_ratio");
        Assert.Equal(0.05, table.Numbers("p_value")[0], 0.003);
        Assert.Equal(2 * (fit.Number("loglik") - held.Number("loglik")), table.Numbers("statistic")[1], 0.03);
        Assert.Contains(fit.Findings, finding => finding.Contains("a threshold c of 0.2", StringComparison.Ordinal));
    }

    [Fact]
    public void The_likelihood_ratio_of_no_shift_finds_a_plain_one()
    {
        using var scratch = new Scratch();
        var model = "phi: [0.6, -0.2], c: 0.09, sigma_eps: 0.02, sample_size: 60";
        var job = Pesos.Job(scratch, Written.Run($"{{method: peso.simulate, {model}}}"));
        var fit = Written.Run(job, "estimator=ml", "profile=[]", "starts=1", "level=0.8", "test={delta: 0, draws: 4}");
        Assert.Equal([0.2], fit.Table("likelihood_ratio").Numbers("p_value"));
    }

    [Fact]
    public void A_long_sample_has_profile_intervals_for_beta_and_nu_that_hold_the_truth()
    {
        var replay = Replay.Run(Written.Job(LongStudy).Designs[0], 1, default);
        Assert.InRange(1, replay.Of("beta", "lower"), replay.Of("beta", "upper"));
        Assert.InRange(0, replay.Of("nu", "lower"), replay.Of("nu", "upper"));
    }

    /// <summary>Intervals that hold would miss over 5 times in 40 with a chance of 1.4%.</summary>
    [Fact(Explicit = true)]
    public void In_long_samples_the_profile_intervals_cover_more_often_than_Wald_intervals()
    {
        var study = Written.Run(LongStudy);
        foreach (var name in (string[])["beta", "nu"])
        {
            Assert.InRange(study.Statistic("interval_coverage", name).Value, 35.0 / 40, 1);
            Assert.True(study.Statistic("coverage", name).Value < study.Statistic("interval_coverage", name).Value);
        }
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e8)]
    public void The_intervals_follow_the_units(double unit)
    {
        using var scratch = new Scratch();
        var job = Pesos.Job(scratch, Pesos.Y.Select(y => unit * y), Pesos.X.Select(x => unit * x));
        var moved =
            Written.Run(job, "estimator=ml", "profile=[beta, nu]", FormattableString.Invariant($"delta={0.5 * unit}"));
        foreach (var (name, scale) in new[] { ("beta", 1), ("nu", unit), ("sigma_eps", unit) })
        {
            var (plain, tolerance) = (KnownShift.Value, 0.02 * KnownShift.Value.Of(name, "se"));
            Assert.All(
                ["lower", "upper"], end => Assert.Equal(plain.Of(name, end), moved.Of(name, end) / scale, tolerance));
        }
    }

    /// <summary>The height is an independent implementation's.</summary>
    [Fact]
    public void The_search_follows_a_flat_ridge_to_its_end_on_a_bound()
    {
        using var scratch = new Scratch();
        var sample = Written.Run("{method: peso.simulate, seed: 4, sample_size: 202, sigma_eps: 0.05}");
        var fit = Written.Run(Pesos.Job(scratch, sample), "estimator=ml", "profile=[]");
        Assert.InRange(fit.Number("loglik") - 727.1517963, -1e-6, 1e-3);
        Assert.Contains("on-bound", fit.Codes());
    }

    [Fact]
    public void The_fit_does_not_depend_on_the_units()
    {
        using var scratch = new Scratch();
        var moved = Written.Run(Pesos.Job(scratch, Pesos.Y.Select(y => 7 + (1e3 * y)), Pesos.X.Select(x => 40 + (100 * x))), "estimator=ml", "profile=[]");
        Assert.Equal(Fit.Value.Number("loglik") - (498 * Math.Log(1e5)), moved.Number("loglik"), 1e-5);
        Assert.Equal(Fit.Value.Of("alpha"), moved.Of("alpha"), 1e-3);
        Assert.Equal(Fit.Value.Of("c"), (moved.Of("c") - 40) / 100, 1e-4);
        Near.Relative(10 * Fit.Value.Of("beta", "se"), moved.Of("beta", "se"), 0.02);
    }

    [Theory]
    [InlineData("phi: [1.1, -0.28]", 2)]
    [InlineData("phi: [0.7], c: 0.14, delta: 0.08", 1)]
    public void With_little_noise_the_premium_and_threshold_come_back(string settings, int lags)
    {
        using var scratch = new Scratch();
        var sample = Written.Run($"{{method: peso.simulate, sample_size: 400, sigma_eps: 0.002, {settings}}}");
        var fit = Written.Run(Pesos.Job(scratch, sample), "estimator=ml", "profile=[]", $"lags={lags}");
        Near.Simulated(lags == 2 ? 0.193 : 0.14, (fit.Of("c"), fit.Of("c", "se")));
        Near.Simulated(0.002, (fit.Of("sigma_eps"), fit.Of("sigma_eps", "se")));
        var (truth, ours) = (sample.Table("sample").Numbers("premium")[lags..], fit.Table("premium").Numbers("premium"));
        Near.Relative(truth.Max() - truth.Min(), ours.Max() - ours.Min(), 0.05);
    }

    [Theory]
    [InlineData("delta: 0, sigma_eps: 0.05", "delta-may-be-zero")]
    [InlineData("sigma_eps: 0", "no-noise")]
    [InlineData("sigma_eps: 0.05, rho_eps: 0.8", "noise-is-autocorrelated")]
    public void A_sample_that_breaks_an_assumption_is_warned_of(string settings, string code)
    {
        using var scratch = new Scratch();
        Assert.Contains(code, Written.Run(Pesos.Job(scratch, Written.Run($"{{method: peso.simulate, {settings}}}")), "estimator=ml", "profile=[]").Codes());
    }

    [Theory]
    [InlineData("profile=[delta]")]
    [InlineData("profile=[]")]
    public void Without_the_tests_a_shift_is_not_taken_for_granted(string profile)
    {
        using var scratch = new Scratch();
        var job = Pesos.Job(scratch, Written.Run("{method: peso.simulate, delta: 0, sigma_eps: 0.05}"));
        Assert.Contains("delta-may-be-zero", Written.Run(job, "estimator=ml", "draws=0", profile).Codes());
    }

    private static double FallAt(string parameter, double value) => Fit.Value.Number("loglik")
        - Written.Run(Pesos.Sample, "estimator=ml", "profile=[]", FormattableString.Invariant($"{parameter}={value}")).Number("loglik");

    /// <summary>BFGS, with the outer product of the scores as its first curvature.</summary>
    private static (Vector<double> Point, double Height) Maximum(
        Func<Vector<double>, double[]> terms, Vector<double> point)
    {
        const double Step = 1e-4;
        var axes = Step * Matrix<double>.Build.DenseIdentity(point.Count);
        Matrix<double> Scores(Vector<double> at) => Matrix<double>.Build.DenseOfColumns(
            axes.EnumerateColumns().Select(axis => terms(at + axis).Zip(terms(at - axis), (a, b) => (a - b) / (2 * Step))));
        var here = terms(point);
        var scores = Scores(point);
        var (slope, curvature) = (scores.ColumnSums(), scores.TransposeThisAndMultiply(scores));
        for (var round = 0; round < 300; round++)
        {
            var (step, height) = (curvature.Solve(slope), here.Sum());
            if (step * slope < 1e-5)
                return (point, height);
            step /= Math.Max(1, step.AbsoluteMaximum());
            while (!((here = terms(point + step)).Sum() >= height))
                step /= 2;
            point += step;
            var (change, pushed) = (slope - Scores(point).ColumnSums(), curvature * step);
            slope -= change;
            if (change * step > 0)
                curvature += (change.OuterProduct(change) / (change * step))
                    - (pushed.OuterProduct(pushed) / (pushed * step));
        }

        return (point, double.NaN);
    }

    private static double LogLikelihood(double[] p) => Densities(p).Sum();

    /// <summary>The terms of eq. (4.4) with nothing concentrated out, in the order of <see cref="Parameters"/>.</summary>
    private static double[] Densities(double[] p)
    {
        var (solver, shifts, x) = (new ShiftSolver(), new double[Pesos.X.Length - 2], Pesos.X);
        if (p[0] >= 1 || !solver.Solve(new Fundamental(p[3], [p[4], p[5]], p[6], p[1], p[2]), p[0], default))
            return [double.NaN];
        solver.Evaluate(x, shifts);
        static double Density(double error, double sd) => -Math.Log(sd * Math.Sqrt(2 * Math.PI)) - (error * error / (2 * sd * sd));
        var a = 1 - (p[0] * p[4]) - (p[0] * p[0] * p[5]);
        double Sum(int t) => (x[t] + (p[0] * p[5] * x[t - 1]) + (p[3] * p[0] / (1 - p[0])) + (p[1] * shifts[t - 2])) / a;
        double Term(int t) => Density(Pesos.Y[t] - p[7] - (p[8] * Sum(t)), p[9])
            + Density(x[t] - p[3] - (p[4] * x[t - 1]) - (p[5] * x[t - 2]), p[6]);
        return [.. Enumerable.Range(2, shifts.Length).Select(Term)];
    }
}

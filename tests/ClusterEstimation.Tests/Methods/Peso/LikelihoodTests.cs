using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Model;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Tests.Methods.Peso;

public class LikelihoodTests
{
    private static readonly Lazy<Result> Fit = new(() => Written.Run(Pesos.Sample, "estimator=ml"));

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
        var fit = Written.Run(Pesos.Sample, "estimator=ml", "profile=[]", "delta=0.5");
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

    /// <summary>Eq. (4.4) with nothing concentrated out, in the order of <see cref="Parameters"/>.</summary>
    private static double LogLikelihood(double[] p)
    {
        var (solver, shifts, x) = (new ShiftSolver(), new double[Pesos.X.Length - 2], Pesos.X);
        solver.Solve(new Fundamental(p[3], [p[4], p[5]], p[6], p[1], p[2]), p[0], default);
        solver.Evaluate(x, shifts);
        static double Density(double error, double sd) => -Math.Log(sd * Math.Sqrt(2 * Math.PI)) - (error * error / (2 * sd * sd));
        var a = 1 - (p[0] * p[4]) - (p[0] * p[0] * p[5]);
        double Sum(int t) => (x[t] + (p[0] * p[5] * x[t - 1]) + (p[3] * p[0] / (1 - p[0])) + (p[1] * shifts[t - 2])) / a;
        return Enumerable.Range(2, shifts.Length)
            .Sum(t => Density(Pesos.Y[t] - p[7] - (p[8] * Sum(t)), p[9]) + Density(x[t] - p[3] - (p[4] * x[t - 1]) - (p[5] * x[t - 2]), p[6]));
    }
}

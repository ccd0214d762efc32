using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Tests.Methods.Peso;

public class GmmTests
{
    private static readonly string[] Parameters = ["nu", "alpha", "beta"];

    [Theory]
    [InlineData("linear", 1e-8)]
    [InlineData("polynomial", 1e-8)]
    [InlineData("estimated_optimal", 1e-4)]
    [InlineData("approximated_optimal", 1e-6)]
    public void The_reference_sample_has_its_fits(string set, double tolerance)
    {
        var (expected, fit) = (Pesos.Reference["fit"][set], Written.Run(Pesos.Sample, $"estimator={set}"));
        var restricted = Written.Run(Pesos.Sample, $"estimator={set}", "restrict=true");
        foreach (var name in Parameters)
        {
            Near.Relative((double)expected[name], fit.Of(name), tolerance);
            Near.Relative((double)expected[$"se_{name}"], fit.Of(name, "se"), tolerance);
            Near.Relative((double)expected["restricted"][name], restricted.Of(name), tolerance);
        }

        Near.Relative((double)expected["first_stage_F"], fit.Number("first_stage_f"), tolerance);
        Near.Relative((double?)expected["sargan"] ?? 0, fit.Values.GetValueOrDefault("sargan").Number ?? 0, tolerance);
        Assert.Equal(fit.Of("alpha") > 1, double.IsNaN(restricted.Of("beta", "se")));
    }

    [Fact]
    public void The_reference_sample_has_its_tests_and_autoregression()
    {
        var (expected, fit) = (Pesos.Reference["fit"], Written.Run(Pesos.Sample, "draws=9999"));
        var (statistics, pValues) = (fit.Table("tests").Numbers("statistic"), fit.Table("tests").Numbers("p_value"));
        double[] ours = [statistics[0], pValues[0], statistics[1], fit.Number("sup_c"), pValues[1], .. fit.Table("autoregression").Numbers("value")];
        var theirs = expected["tests"].AsObject().Concat(expected["ar"].AsObject()).Select(entry => (double)entry.Value);
        Assert.Equal(theirs, ours, (a, b) => Math.Abs((a / b) - 1) < 1e-5);
    }

    [Theory]
    [InlineData("linear", 1.731, 0.368, "first_stage_f", 5.4)]
    [InlineData("polynomial", 1.017, 0.054, "sargan", 41.4)]
    [InlineData("estimated_optimal", 0.898, 0.064, "n", 556)]
    [UsesSharedData]
    public void Treasury_yields_have_their_known_fits(string set, double alpha, double error, string name, double value)
    {
        var fit = Written.Run(Pesos.Job(Needs.SharedFile("data/peso-us-treasury-monthly.csv")), $"estimator={set}");
        Assert.Equal((alpha, error, value), (Math.Round(fit.Of("alpha"), 3), Math.Round(fit.Of("alpha", "se"), 3), Math.Round(fit.Number(name), 1)));
        Assert.Contains("near-unit-root", fit.Codes());
    }

    [Theory]
    [InlineData("robust", 0, 2)]
    [InlineData("hac", 3, 2)]
    [InlineData("hac", 1, 3)]
    [InlineData("robust", 0, 1)]
    public void Two_step_GMM_is_the_textbook_formula(string weights, int lag, int lags)
    {
        var (y, x, first) = (Pesos.Y, Pesos.X, Math.Max(1, lags - 1));
        var periods = Enumerable.Range(first, y.Length - 1 - first).ToList();
        IEnumerable<double> Instruments(int t) => Enumerable.Range(0, first + 1)
            .SelectMany(back => Enumerable.Range(1, 3).Select(power => Math.Pow(10 * x[t - back], power))).Prepend(1);
        var z = Matrix<double>.Build.DenseOfRows(periods.Select(Instruments));
        var w = Matrix<double>.Build.DenseOfRowArrays(periods.Select(t => (double[])[1, y[t + 1], x[t]]));
        var left = Vector<double>.Build.DenseOfEnumerable(periods.Select(t => y[t]));
        (Vector<double> Estimate, Matrix<double> Covariance) Under(Matrix<double> variance)
        {
            var weighted = w.Transpose() * z * variance.Inverse() * z.Transpose();
            return ((weighted * w).Solve(weighted * left), (weighted * w).Inverse());
        }

        var moments = Matrix<double>.Build.DiagonalOfDiagonalVector(left - (w * Under(z.Transpose() * z).Estimate)) * z;
        var centred = moments.MapIndexed((_, column, value) => value - moments.Column(column).Average());
        var bartlett = Matrix<double>.Build.Dense(periods.Count, periods.Count, (s, t) => Math.Max(0, 1 - (Math.Abs(s - t) / (lag + 1.0))));
        var longRun = centred.Transpose() * bartlett * centred;
        var (estimate, covariance) = Under(longRun);
        var misfit = z.Transpose() * (left - (w * estimate));

        var fit = Written.Run(Pesos.Sample + (weights == "hac" ? $"\nhac_lag: {lag}" : ""), "estimator=polynomial", $"weights={weights}", $"lags={lags}");
        foreach (var (i, name) in Parameters.Index())
        {
            Near.Relative(estimate[i], fit.Of(name), 1e-7);
            Near.Relative(Math.Sqrt(covariance[i, i]), fit.Of(name, "se"), 1e-7);
        }

        Near.Relative(misfit * longRun.Solve(misfit), fit.Number("j"), 1e-7);
    }

    [Fact]
    public void A_change_of_origin_units_and_sign_moves_only_what_it_should()
    {
        using var scratch = new Scratch();
        var job = Pesos.Job(scratch, Pesos.Y.Select(y => -(1e6 + (200 * y))), Pesos.X.Select(x => -(5e3 + (50 * x))));
        var (plain, moved) = (Written.Run(Pesos.Sample, "estimator=polynomial"), Written.Run(job, "estimator=polynomial", "fall=true"));
        Near.Relative(plain.Of("alpha"), moved.Of("alpha"), 1e-8);
        Near.Relative(4 * plain.Of("beta", "se"), moved.Of("beta", "se"), 1e-8);
        Near.Relative(5e3 + (50 * plain.Number("sup_c")), moved.Number("sup_c"), 1e-12);
        Assert.Equal(plain.Table("tests").Numbers("statistic"), moved.Table("tests").Numbers("statistic"), (a, b) => Math.Abs((a / b) - 1) < 1e-6);
    }

    [Theory]
    [InlineData(
        "estimator=polynomial",
        "gmm-inconsistent alpha-outside weak-instruments instruments-rejected set-is-empty errors-are-approximate " +
        "rejection-is-not-proof")]
    [InlineData("weights=hac hac_lag=100", "gmm-inconsistent hac-lag-is-long rejection-is-not-proof")]
    [InlineData("estimator=linear", "gmm-inconsistent errors-are-approximate rejection-is-not-proof")]
    [InlineData("estimator=approximated_optimal restrict=true weights=hac", "gmm-inconsistent on-bound units-matter rejection-is-not-proof")]
    public void A_fit_has_the_warnings_that_are_due(string settings, string codes) =>
        Assert.Equal(codes.Split(' '), Written.Run(Pesos.Sample, settings.Split(' ')).Codes()
            .Except(["preliminary-are-rough", "intervals-assume-no-shift"]));

    [Theory]
    [InlineData("phi: [0.8], delta: 0", "no-second-lag")]
    [InlineData("delta: 0, rho_eps: 0.8", "residual-autocorrelation")]
    [InlineData("delta: 0, phi: [1.1, -0.6, 0.3], sample_size: 400", "too-few-lags")]
    public void A_sample_that_breaks_an_assumption_is_warned_of(string settings, string code)
    {
        using var scratch = new Scratch();
        Assert.Contains(code, Written.Run(Pesos.Job(scratch, Written.Run($"{{method: peso.simulate, sigma_eps: 0.05, {settings}}}"))).Codes());
    }

    [Theory]
    [InlineData(1, 1, false)]
    [InlineData(-1, 1, false)]
    [InlineData(-1, -1, true)]
    [InlineData(1, -1, true)]
    public void A_feared_fall_is_not_taken_for_a_rise_whatever_the_sign_of_beta(int ofY, int ofX, bool isFall)
    {
        using var scratch = new Scratch();
        var job = Pesos.Job(scratch, Pesos.Y.Select(y => ofY * y), Pesos.X.Select(x => ofX * x));
        var (asRise, asFall) = (Written.Run(job), Written.Run(job, "fall=true"));
        Assert.Equal((isFall, !isFall), (asRise.Codes().Contains("wrong-direction"), asFall.Codes().Contains("wrong-direction")));
        Assert.Contains(isFall ? "wrong way" : "as a peso problem would", asRise.Findings[1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_rejection_with_lasting_residuals_is_no_verdict_in_either_direction(int bend)
    {
        using var scratch = new Scratch();
        var highest = Pesos.X.Max();
        var smooth = bend == 0 ? Pesos.Y : Pesos.X.Select(x => (30 * x / highest) + (bend * Math.Exp(3 * x / highest)));
        var fit = Written.Run(Pesos.Job(scratch, smooth.Select((y, t) => y + (2 * Math.Sin(t / 30.0))), Pesos.X));
        Assert.Contains("no evidence", fit.Findings[1]);
        Assert.DoesNotContain("wrong-direction", fit.Codes());
    }

    [Fact]
    public void Data_that_cannot_be_fitted_are_refused()
    {
        using var scratch = new Scratch();
        string With(Func<double, int, double> x) => Pesos.Job(scratch, Pesos.Y, Pesos.X.Select(x));
        Assert.Contains("data.x", Written.Refusal(With((_, _) => 2)));
        Assert.Contains("collinear", Written.Refusal(With((_, t) => t)));
        Assert.Contains("20", Written.Refusal(Pesos.Job(scratch, Pesos.Y[..19], Pesos.X)));
        var explosive = With((x, t) => x + Math.Pow(1.02, t));
        Assert.All(["ml", "estimated_optimal", "approximated_optimal"], set =>
            Assert.Contains("not stationary", Written.Refusal(explosive, $"estimator={set}")));
        var fit = Written.Run(explosive);
        Assert.Contains("not-stationary", fit.Codes());
        Assert.True(double.IsNaN(fit.Table("tests").Numbers("p_value")[1]));
    }

    [Theory]
    [InlineData("estimator=optimal", "only a study")]
    [InlineData("estimator=ml c=0.1", "above every x")]
    [InlineData("estimator=ml lags=5", "at most 4")]
    [InlineData("estimator=ml shift=simulation", "integral equation")]
    [InlineData("estimator=ml test.beta=0", "cannot be tested")]
    [InlineData("estimator=ml test.c=0.1", "within the range")]
    [InlineData("test.beta=1", "estimator: ml")]
    [InlineData("search=true", "estimated_optimal")]
    [InlineData("c=0.2", "do not use it")]
    [InlineData("hac_lag=2", "weights: hac")]
    [InlineData("draws=5", "at least 19")]
    public void Impossible_settings_are_refused(string settings, string message) =>
        Assert.Contains(message, Written.Refusal(Pesos.Sample, settings.Split(' ')));
}

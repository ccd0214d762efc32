using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>The interval of the coefficient of x, on samples from <c>regression.simulate</c>.</summary>
internal static class RegressionScenarios
{
    private const int Count = 400;

    private const string Instruments = "y ~ 1 | x ~ z1 + z2 + z3";

    private static readonly string[] Distrust =
    [
        "heteroskedasticity", "overdispersion", "correlated-residuals", "persistent-scores", "persistent-regressor", "high-leverage",
        "few-weighty-rows", "few-clusters", "few-treated-clusters", "weak-instruments", "many-instruments", "lagged-outcome",
        "incidental-parameters",
    ];

    public static IEnumerable<Scenario> All => [.. CrossSections, .. TimeSeries, .. Panels, .. Instrumented, .. Likelihoods];

    private static IEnumerable<Scenario> CrossSections =>
    [
        Reliable(Of("", "normal errors, n = 15", 15, "x = v, y = x + e")),
        Reliable(Of("", "n = 200, units of 1e-8 and 1e8", 200, "x = 1e8 * v, y = 1e-16 * x + 1e-8 * e", truth: 1e-16)),
        Reliable(Of("", "skewed errors, n = 50", 50, "x = v, y = x + chi2(2)")),
        Reliable(Of("", "t(3) errors, n = 100", 100, "x = v, y = x + e / sqrt(chi2(3) / 3)")),
        .. from errors in (string[])["", "errors: hc1", "errors: hc3"]
           from scenario in (Scenario[])
           [
               Of(errors, "variance rises with x², n = 30", 30, "x = v, y = x + sqrt(1 + x^2) * e"),
               Of(errors, "variance rises with x², n = 200", 200, "x = v, y = x + sqrt(1 + x^2) * e") with { IsReliable = errors != "" },
               Of(errors, "lognormal x, errors in proportion, n = 100", 100, "x = exp(v), y = x + x * e"),
               Of(errors, "3 noisier treated rows in 30", 30, "x = time <= 3, y = x + (1 + x) * e"),
           ]
           select scenario,
    ];

    private static IEnumerable<Scenario> TimeSeries =>
    [
        .. from errors in (string[])["", "errors: newey-west"]
           from scenario in (Scenario[])
           [
               Of(errors, "x and errors AR(0.3), T = 50", 50, "x = 0.3 * x(-1) + v, u = 0.3 * u(-1) + e, y = x + u"),
               Of(errors, "x and errors AR(0.8), T = 200", 200, "x = 0.8 * x(-1) + v, u = 0.8 * u(-1) + e, y = x + u"),
               Of(errors, "unrelated random walks, T = 100", 100, "x = x(-1) + v, y = y(-1) + e", truth: 0),
               Of(errors, "x is the lag of y, root 0.5, T = 200", 200, "x = y(-1), y = 0.5 * x + e", truth: 0.5) with { IsReliable = true },
               Of(errors, "x is the lag of y, root 0.98, T = 100", 100, "x = y(-1), y = 0.98 * x + e", truth: 0.98),
               Of(errors, "x is the lag of a walk with drift 0.1, T = 100", 100, "x = y(-1), y = 0.1 + x + e"),
               Of(errors, "a predictor with root 0.98, T = 100", 100, "p = 0.98 * p(-1) + v, x = p(-1), y = 0.4 * e - 0.9 * v", truth: 0),
               Of(errors, "volatility triples, T = 100", 100, "s = 1 + 2 * (time > 50), x = s * v, y = x + s * e"),
           ]
           select scenario,
    ];

    private static IEnumerable<Scenario> Panels =>
    [
        Of("", "20 clusters of 10, ignored", 10, "x = a + v, y = x + c + e", units: 20),
        .. from errors in (string[])["", ", errors: cr3", ", errors: wild, draws: 399"]
           let settings = $"cluster: unit{errors}"
           from scenario in (Scenario[])
           [
               Of(settings, "10 clusters of 10", 10, "x = a + v, y = x + c + e", units: 10),
               Of(settings, "35 clusters of 10", 10, "x = a + v, y = x + c + e", units: 35),
               Reliable(Of(settings, "60 clusters of 10", 10, "x = a + v, y = x + c + e", units: 60)),
               Of(settings, "40 clusters of 3 to 100", "[3, 3, 3, 5, 5, 10, 20, 100]", "x = a + v, y = x + c + e", units: 40),
               Of(settings, "3 of 40 clusters treated", 10, "x = unit <= 3, y = x + c + e", units: 40),
               Of(settings, "two effects; 3 of 40 units treated late", 10, LatePolicy(3), "y ~ x | unit + time", units: 40),
               Reliable(Of(settings, "two effects; 25 of 50 units treated late", 10, LatePolicy(25), "y ~ x | unit + time", units: 50)),
           ]
           select scenario,
        Of("cluster: unit", "unit effects and a lag of y, 5 dates", 5, "y = 0.5 * y(-1) + a + e", "y ~ y(-1) | unit", 0.5, units: 50, term: "y(-1)"),
    ];

    private static IEnumerable<Scenario> Instrumented =>
    [
        .. from estimator in (string[])["", "estimator: liml", "estimator: gmm"]
           from scenario in (Scenario[])
           [
               Reliable(Of(estimator, "3 instruments, F near 60, n = 200", 200, Endogenous(0.55, "e"), Instruments)),
               Of(estimator, "3 instruments, F near 12, n = 200", 200, Endogenous(0.235, "e"), Instruments),
               Of(estimator, "3 instruments, F near 3, n = 200", 200, Endogenous(0.1, "e"), Instruments),
               Of(estimator, "3 instruments, uneven variance, n = 50", 50, Endogenous(0.7, "2 * z1 * e"), Instruments),
           ]
           select scenario,
    ];

    private static IEnumerable<Scenario> Likelihoods =>
    [
        Reliable(Of("estimator: logit", "n = 50", 50, "x = v, y = bernoulli(1 / (1 + exp(-x)))")),
        Reliable(Of("estimator: probit", "rare outcomes, n = 300", 300, "x = v, y = x + e > 2.3")),
        Reliable(Of("estimator: poisson", "n = 50", 50, "x = v, y = poisson(exp(x))")),
        Of("estimator: poisson", "overdispersed, n = 100", 100, "x = v, y = poisson(exp(x) * gamma(4) / 4)"),
        Of("estimator: poisson, errors: hc1", "overdispersed, n = 100", 100, "x = v, y = poisson(exp(x) * gamma(4) / 4)"),
    ];

    private static string LatePolicy(int treated) => $"x = unit <= {treated} and time > 5, u = 0.8 * u(-1) + e, y = x + a + u";

    private static string Endogenous(double strength, string noise) =>
        FormattableString.Invariant($"x = {strength} * (z1 + z2 + z3) + v, y = x + 0.8 * v + 0.6 * {noise}");

    private static Scenario Reliable(Scenario scenario) => scenario with { IsReliable = true };

    /// <remarks>The shocks a and c are drawn for each unit, and the others for each row.</remarks>
    private static Scenario Of(
        string settings, string design, object rows, string equations, string formula = "y ~ x", double truth = 1, int units = 1, string term = "x")
    {
        const string Shocks = "{a: normal per unit, c: normal per unit, z1: normal, z2: normal, z3: normal, v: normal, e: normal}";
        Result Fit(int sample)
        {
            var model = $"{{shocks: {Shocks}, equations: [{equations}]}}";
            var simulated = Samples.Run($"{{method: regression.simulate, seed: {sample}, units: {units}, sample_size: {rows}, model: {model}}}");
            return Samples.Fit(
                $"{{method: regression.fit, seed: {sample}, data: {{file: DATA, unit: unit, time: time}}, formula: {formula}, {settings}}}",
                new Dictionary<string, Table> { ["DATA"] = simulated.Table("sample") });
        }

        return new(settings == "" ? "regression.fit" : $"regression.fit, {settings}", design, Count, Fit, Claim.Interval(term, truth))
        {
            Warnings = Distrust,
        };
    }
}

using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>
/// The fits leave out what changes no interval here: the profiles, the costlier diagnostics, and further starts.
/// </summary>
internal static class SmeScenarios
{
    private const string Method = "sme.fit";
    private const int Burn = 200;

    private const string Instrumental = """
        lag: 0, prewhite: false, model: {parameters: {b: {start: 0}}, observed: [y, x, z1, z2, z3],
          derived: [e = y - b * x],
          moments: [{data: e * z1, mean: 0}, {data: e * z2, mean: 0}, {data: e * z3, mean: 0}]}
        """;

    private const string Noisy = """
        model: {base: ar1, parameters: {mu: 0}, moments: [y * y(-1), y * y(-2), y * y(-3)], measurement_error: true}
        """;

    private const string Mixed = """
        model: {parameters: {rho: {start: 0.3, min: -0.98, max: 0.98}, theta: {start: 0.1, min: -0.98, max: 0.98},
          sigma: {start: 1, min: 0.01}}, shocks: [e], equations: [u = sigma * e, y = rho * y(-1) + u + theta * u(-1)],
          observed: [y], moments: [y^2, y * y(-1), y * y(-2), y * y(-3)]}
        """;

    private static readonly string[] Doubts =
    [
        "small-sample", "weakly-identified", "not-identified", "several-minima", "on-bound", "may-trend",
        "persistent-moments", "few-rows", "failed-draws", "no-convergence", "not-the-minimum", "rough-criterion",
        "mean-differs", "interval-cut-off",
    ];

    private static readonly Claim JTest =
        new("J", fit => fit.Values["j"].Number is null ? null : fit.Warns("model-rejected"));

    public static IEnumerable<Scenario> All => Designs.Select(scenario => scenario with { Warnings = Doubts });

    private static IEnumerable<Scenario> Designs =>
    [
        Ar1("ρ = 0.5, T = 2,000", 0.5, noise => noise.Normal(Burn + 2000)) with { IsReliable = true, Count = 400 },
        Ar1("ρ = 0.5, T = 2,000, units of 1e-8", 0.5, noise => noise.Normal(Burn + 2000), 1e-8) with { IsReliable = true },
        Ar1("ρ = 0.5, T = 2,000, units of 1e8", 0.5, noise => noise.Normal(Burn + 2000), 1e8) with { IsReliable = true },
        Ar1("ρ = 0, T = 700", 0, noise => noise.Normal(Burn + 700)) with { IsReliable = true, Count = 400 },
        Ar1("ρ = 0.5, T = 300", 0.5, noise => noise.Normal(Burn + 300)) with { IsReliable = true },
        Ar1("ρ = 0.8, T = 100", 0.8, noise => noise.Normal(Burn + 100)),
        Ar1("ρ = 0.3, T = 50", 0.3, noise => noise.Normal(Burn + 50)),
        Ar1("ρ = 0.97, T = 200", 0.97, noise => noise.Normal(Burn + 200)) with { Count = 100 },
        Ar1("ρ = 0.5, T = 200, t(5) shocks", 0.5, noise => noise.HeavyTailed(Burn + 200)),
        Ar1("ρ = 0.5, T = 200, volatility triples", 0.5, noise => noise.WithBreak(Burn + 200, 3, at: 0.75)) with
        {
            Claims = [Claim.Interval("mu", 0), Claim.Interval("rho", 0.5), JTest],
        },
        Arma("roots that nearly cancel", rho: 0.5, theta: -0.4),
        Arma("distinct roots", rho: 0.6, theta: 0.3),
        Instruments("strong", slope: 0.5) with { IsReliable = true },
        Instruments("weak", slope: 0.05),
        new(Method, "AR(1) with measurement error, T = 300", 200, sample =>
        {
            var noise = new Noise(sample);
            var signal = Noise.Autoregression(noise.Normal(Burn + 300), 0.7, burn: Burn);
            return Samples.Fit(Job(Noisy), ("y", [.. signal.Zip(noise.Normal(300), (x, error) => x + error)]));
        }, Claim.Interval("rho", 0.7), Claim.Interval("sigma", 1), JTest),
        new(Method, "AR(1) about a trend, ρ = 0.8, T = 150", 200, sample =>
        {
            var cycle = Noise.Autoregression(new Noise(sample).Normal(Burn + 150), 0.8, burn: Burn);
            var job = Job("model: {base: ar1, parameters: {mu: 0}, detrend: [y], moments: [y^2, y * y(-1)]}");
            return Samples.Fit(job, ("y", [.. cycle.Select((x, t) => x + (0.05 * t))]));
        }, Claim.Interval("rho", 0.8), Claim.Interval("sigma", 1), new("slope", fit => Claim.Misses(
            fit.Table("trends").Values("slope_lower")[0], fit.Table("trends").Values("slope_upper")[0], 0.05))),
    ];

    private static string Job(string settings) =>
        $"{{method: {Method}, data: {{file: DATA}}, diagnostics: false, profile_points: 0, points: 0, {settings}}}";

    private static Scenario Ar1(string design, double rho, Func<Noise, double[]> shocks, double unit = 1) => new(
        Method, $"AR(1), {design}", Count: 200,
        sample => Samples.Fit(
            Job($"seed: {sample}, model: {{base: ar1, parameters: {{sigma: {{start: 1, min: 0}}}}}}"),
            ("y", Noise.Autoregression(shocks(new Noise(sample)), rho, burn: Burn).Times(unit))),
        Claim.Interval("mu", 0), Claim.Interval("rho", rho), Claim.Interval("sigma", unit), JTest);

    private static Scenario Arma(string design, double rho, double theta) => new(
        Method, $"ARMA(1, 1), {design}, T = 300", Count: 100,
        sample =>
        {
            var shocks = new Noise(sample).Normal(Burn + 301);
            double[] averaged = [.. shocks.Zip(shocks.Skip(1), (before, now) => now + (theta * before))];
            return Samples.Fit(Job($"seed: {sample}, {Mixed}"), ("y", Noise.Autoregression(averaged, rho, burn: Burn)));
        },
        Claim.Interval("rho", rho), Claim.Interval("theta", theta), Claim.Interval("sigma", 1), JTest);

    /// <summary>y = x + u, where u and the error of x have a correlation of 0.8.</summary>
    private static Scenario Instruments(string strength, double slope) => new(
        Method, $"Three {strength} instruments, T = 200", Count: 200,
        sample =>
        {
            const int Rows = 200;
            var noise = new Noise(sample);
            double[] u = noise.Normal(Rows), v = noise.Normal(Rows);
            double[] z1 = noise.Normal(Rows), z2 = noise.Normal(Rows), z3 = noise.Normal(Rows);
            double[] x = [.. u.Select((_, t) => (slope * (z1[t] + z2[t] + z3[t])) + (0.8 * u[t]) + (0.6 * v[t]))];
            double[] y = [.. x.Zip(u, (regressor, error) => regressor + error)];
            return Samples.Fit(Job(Instrumental), ("y", y), ("x", x), ("z1", z1), ("z2", z2), ("z3", z3));
        },
        Claim.Interval("b", 1), JTest);
}

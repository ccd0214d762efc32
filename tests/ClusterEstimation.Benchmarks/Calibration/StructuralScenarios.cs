using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>Fits and sets with statistics, panels, regressors and leads, on samples from <c>sme.simulate</c>.</summary>
internal static class StructuralScenarios
{
    private const string Averaged = "parameters: {theta: {start: 0.5, min: -1, max: 1}, s: {start: UNIT, min: 0}}, observed: [y], "
        + "equations: [y = s * (e + theta * e(-1))], moments: [sd(y), 'ols(y, y(-1), y(-2))'], shocks: [e]";

    private const string Root =
        "parameters: {rho: {start: 0.9, min: -1, max: 1}}, shocks: [e], initial: {y: 'e / sqrt(max(1 - rho^2, 1e-6))'}, "
        + "burn: 0, equations: [y = rho * y(-1) + e], observed: [y], moments: ['ols(y, y(-1))']";

    private const string Cycle =
        "parameters: {rho: {start: 0.8, min: 0, max: 0.97}, s: {start: 1, min: 0}}, shocks: [e], observed: [y], "
        + "equations: [y = rho * y(-1) + s * e], derived: ['c = hp(y, 1600)'], moments: [sd(c), 'cor(c, c(-1))']";

    private const string Skewed = "parameters: {mu: {start: 0}, s: {start: 1, min: 0}}, shocks: [e], equations: [y = exp(mu + s * e)], "
        + "observed: [y], moments: ['quantile(y, 0.25)', 'quantile(y, 0.5)', 'quantile(y, 0.9)']";

    private const string Income =
        "parameters: {permanent: {start: 0.15, min: 0}, transitory: {start: 0.2, min: 0}}, shocks: [e, u], burn: 0, "
        + "equations: [p = p(-1) + permanent * e, y = p + transitory * u], observed: [y], derived: [d = y - y(-1)], "
        + "moments: [d^2, d * d(-1), d * d(-2)]";

    private const string Dynamic =
        "parameters: {rho: {start: 0.6, min: -1, max: 1}}, shocks: {a: normal per unit, e: normal}, burn: 0, "
        + "initial: {x: 'e / sqrt(max(1 - rho^2, 1e-6))'}, equations: [x = rho * x(-1) + e, y = a + x], observed: [y], "
        + "moments: ['ols(within(y), within(y(-1)))']";

    private const string Tobit =
        "parameters: {a: {start: 0.5}, b: {start: 1}}, shocks: [e], given: [x], equations: ['y = max(0, a + b * x + e)'], "
        + "observed: [y], moments: [y, 'ols(y, x)']";

    private const string Forward = "parameters: {a: {start: 0.5, min: 0}, rho: {start: 0.7, min: 0, max: 0.97}}, shocks: [e, u], "
        + "system: [p = a * p(1) + d + u, d = rho * d(-1) + e], observed: [p, d], "
        + "moments: ['ols(p, d)', 'cor(d, d(-1))', sd(p)]";

    private const string Instrumented =
        "observed: [y, x, z1, z2, z3], parameters: {a: {start: 0}, b: {start: 0}}, derived: [r = y - a - b * x], "
        + "moments: [{data: r, mean: 0}, {data: r * z1, mean: 0}, {data: r * z2, mean: 0}, {data: r * z3, mean: 0}]";

    /// <summary>Neither the warnings of an assumption nor <c>filtered-errors</c> count, since every such result has them.</summary>
    private static readonly string[] Distrust =
    [
        "weakly-identified", "not-identified", "on-bound", "interval-cut-off", "small-sample", "few-rows",
        "few-clusters", "near-unsolved", "redundant-moments", "no-convergence", "failed-draws",
    ];

    private static readonly Claim J = Claim.Test(
        "J", fit => (fit.Values.GetValueOrDefault("p_value_bootstrap").Number ?? fit.Values["p_value"].Number));

    public static IEnumerable<Scenario> All =>
    [
        Fit("MA(1) by an AR(2), T = 100, units of 1e-8", Unit(1e-8), "sample_size: 100", [("theta", 0.5), ("s", 1e-8)], J),
        Fit("MA(1) by an AR(2), T = 600, units of 1e8", Unit(1e8), "sample_size: 600", [("theta", 0.5), ("s", 1e8)],
            J) with { IsReliable = true },
        Fit("MA(1) by an AR(2), T = 300, volatility triples", Unit(1), "sample_size: 300", [("theta", 0.5)], truth:
            "shocks: [e], equations: ['w = e * (1 + 2 * (time > 150))', y = w + 0.5 * w(-1)], observed: [y]"),
        Fit("AR(1) by its slope, root 0.9, T = 50", Root, "sample_size: 50", [("rho", 0.9)]),
        Fit("HP cycle of an AR(1), root 0.8, T = 200", Cycle, "sample_size: 200", [("rho", 0.8), ("s", 1)]),
        Fit("three quantiles of a lognormal, n = 200", Skewed, "sample_size: 200", [("mu", 0), ("s", 1)], J) with { IsReliable = true },
        Fit("income panel, 40 units of 6", Income, "units: 40, sample_size: 6", [("permanent", 0.15), ("transitory", 0.2)], J),
        Fit("income panel, 600 units of 6", Income, "units: 600, sample_size: 6",
            [("permanent", 0.15), ("transitory", 0.2)], J) with { IsReliable = true },
        Fit("income panel, 500 units of 6, t(5) shocks", Income, "units: 500, sample_size: 6",
            [("permanent", 0.15), ("transitory", 0.2)], J,
            Income.Replace("shocks: [e, u]", "shocks: {v: t(5), w: t(5)}")
                .Replace("[p = ", "[e = v * sqrt(0.6), u = w * sqrt(0.6), p = ")),
        Fit("dynamic panel, root 0.6, 100 units of 6", Dynamic, "units: 100, sample_size: 6",
            [("rho", 0.6)]) with { IsReliable = true },
        Fit("tobit with a given regressor, n = 400", Tobit, "sample_size: 400", [("a", 0.5), ("b", 1)], truth:
            "shocks: [v, e], equations: [x = v, 'y = max(0, 0.5 + x + e)'], observed: [y, x]") with { IsReliable = true },
        Fit("a price with a lead, T = 1,000", Forward, "sample_size: 1000", [("a", 0.5), ("rho", 0.7)], J) with { IsReliable = true },
        Set("", "three irrelevant instruments, T = 100", Instrumented, "sample_size: 100", "b", 1, Endogenous(0, "e")),
        Set("", "three weak instruments, T = 700", Instrumented, "sample_size: 700", "b", 1,
            Endogenous(0.05, "e")) with { IsReliable = true },
        Set("", "three weak instruments, uneven variance, T = 700", Instrumented, "sample_size: 700", "b", 1,
            Endogenous(0.05, "2 * e * z1")),
        Set("", "MA(1) by an AR(2), T = 100", Unit(1), "sample_size: 100", "theta", 0.5),
        Set("", "income panel, 500 units of 6", Income, "units: 500, sample_size: 6", "permanent", 0.15) with { IsReliable = true },
        Set("test: monte-carlo", "AR(1) by its slope, root 0.9, T = 20", Root, "sample_size: 20", "rho",
            0.9) with { IsReliable = true },
        Set("test: monte-carlo", "MA(1) by an AR(2), T = 40, units of 1e-8", Unit(1e-8), "sample_size: 40", "theta", 0.5),
    ];

    private static string Unit(double unit) => Averaged.Replace("UNIT", FormattableString.Invariant($"{unit}"));

    private static string Endogenous(double slope, string noise) =>
        "shocks: [v, e, w1, w2, w3], observed: [y, x, z1, z2, z3], equations: [z1 = w1, z2 = w2, z3 = w3, "
        + FormattableString.Invariant($"x = {slope} * (z1 + z2 + z3) + v, y = x + 0.8 * v + 0.6 * {noise}]");

    private static Scenario Fit(string design, string model, string shape, (string Name, double Value)[] truths,
        Claim? test = null, string? truth = null) => new(
        "sme.fit", design, Count: 100, sample => Run("sme.fit", "profile_points: 0, diagnostics: false", model, shape, truth, sample),
        [.. truths.Select(one => Claim.Interval(one.Name, one.Value)), .. test is null ? [] : new[] { test }])
        {
            Warnings = Distrust,
        };

    /// <summary>The true value is in the set if its own cell is.</summary>
    private static Scenario Set(string settings, string design, string model, string shape, string name, double value,
        string? truth = null) => new(
        $"sme.confidence-set, the true cell{(settings == "" ? "" : $", {settings}")}", design, Count: 300,
        sample => Run("sme.confidence-set", FormattableString.Invariant($"over: {{{name}: {value}}}, {settings}"),
            model, shape, truth, sample),
        new Claim(name, set => set.Values["cells_in_set"].Number == 0))
        {
            Warnings = ["small-sample", "few-clusters", "undecided-cells"],
        };

    private static Result Run(string method, string settings, string model, string shape, string? truth, int sample)
    {
        var simulated = Samples.Run($"{{method: sme.simulate, seed: {sample}, {shape}, model: {{{truth ?? model}}}}}").Table("sample");
        var unit = simulated.Columns[0] == "unit" ? ", unit: unit" : "";
        return Samples.Fit(
            $"{{method: {method}, seed: {sample}, data: {{file: DATA{unit}}}, points: 0, model: {{{model}}}, {settings}}}",
            new Dictionary<string, Table> { ["DATA"] = simulated });
    }
}

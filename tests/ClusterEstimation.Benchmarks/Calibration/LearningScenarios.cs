using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>The panels are the paper's at k = 1, half its smallest size, unless a design says otherwise.</summary>
internal static class LearningScenarios
{
    private const string Method = "learning.fit, draws: 39";

    private static readonly string[] Doubts =
        ["gamma-not-identified", "generation-effects", "on-bound", "several-minima", "few-clusters", "no-errors"];

    private static readonly Claim Identified = new("`identified`", result => result.Values["identified"].Flag);

    public static IEnumerable<Scenario> All =>
    [
        Null("independent errors", "errors: e1"),
        Null("generation effects", "errors: e3"),
        Null("strong generation effects, series' root 0.97", "errors: e3, generation_share: 0.3, persistence: 0.97"),
        Null("generation effects, `plm: x`", "errors: e3, scenario: s2", fit: "plm: x"),
        Unrelated("tripling volatility", (noise, count) => noise.WithBreak(count, factor: 3)),
        Unrelated("t(3) shocks", (noise, count) => noise.HeavyTailed(count, degrees: 3)),
        Intervals("independent errors", "error_variance: 0.1") with { IsReliable = true },
        Intervals("units of 1e-8", "error_variance: 0.1", fit: "plm: ar0", unit: 1e-8) with { IsReliable = true },
        Intervals("errors that last within a cohort", "errors: e2"),
        Intervals("the same with less noise", "errors: e2, error_variance: 0.1") with { IsReliable = true },
        Intervals("series' root 0.97", "errors: e2, persistence: 0.97"),
        Intervals("generation effects", "errors: e3, error_variance: 0.1"),
    ];

    /// <summary>No warning excuses this verdict.</summary>
    private static Scenario Null(string design, string truth, string fit = "plm: ar0") => new(
        Method, $"β = 0, {design}", Count: 200, sample => Fit(sample, $"beta: 0, {truth}", fit, unit: 1), Identified);

    /// <summary>The fit is given a series of another kind than the placebos' own model.</summary>
    private static Scenario Unrelated(string design, Func<Noise, int, double[]> shocks)
    {
        Result Draw(int sample)
        {
            var drawn = Simulate(sample, "beta: 0, errors: e3, generation_share: 0.3");
            var (real, series) = (drawn.Table("series"), new Table("series", "period", "y"));
            var y = Noise.Autoregression(shocks(new Noise(sample), real.RowCount), root: 0.5);
            foreach (var (row, value) in real.Rows().Zip(y))
                series.Add(row[0], value);
            return Fit(sample, drawn.Table("panel"), series, "plm: ar0");
        }

        return new(Method, $"β = 0, strong generation effects, series with {design}", Count: 200, Draw, Identified);
    }

    private static Scenario Intervals(string design, string truth, string fit = "plm: ar0", double unit = 1) => new(
        Method, $"β = 0.6, {design}", Count: 200, sample => Fit(sample, truth, fit, unit),
        Claim.Interval("beta", 0.6), Claim.Interval("gamma", 3))
    {
        Warnings = Doubts,
    };

    private static Result Fit(int sample, string truth, string settings, double unit)
    {
        var drawn = Simulate(sample, truth);
        var (panel, series) = (drawn.Table("panel").Times("expectation", unit), drawn.Table("series").Times("y", unit));
        return Fit(sample, panel, series, settings);
    }

    private static Result Simulate(int sample, string truth) =>
        Samples.Run($"{{method: learning.simulate, seed: {sample}, k: 1, {truth}}}");

    private static Result Fit(int sample, Table panel, Table series, string settings) => Samples.Fit(
        $"{{method: {Method}, panel: {{file: PANEL}}, series: {{file: SERIES}}, lag: 1, seed: {sample}, {settings}}}",
        new Dictionary<string, Table> { ["PANEL"] = panel, ["SERIES"] = series });
}

using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>What the theorems of the simulated moments paper predict, since it has no tables.</summary>
internal sealed class SmePaper : Paper
{
    private const int LawRows = 2000;
    private const int ExtensionRows = 1000;

    private static readonly Reason FiniteSample = new(
        "finite-sample",
        "In a few thousand rows Newey–West standard errors are slightly too small, so intervals cover a point or two " +
        "less than the asymptotic theory says.");

    /// <summary>T times the variance of each estimate of ar1 with exact moments.</summary>
    private static readonly Dictionary<string, double> ExactVariances = new() { ["mu"] = 4, ["rho"] = 0.75, ["sigma"] = 0.5 };

    /// <summary>For each extension, an equation for what else the data have, and how the fitted model treats it.</summary>
    private static readonly Dictionary<string, (string Equation, string Fit)> Extensions = new()
    {
        ["measurement-error"] = ("w = y * y(-1) + 3 * u", "observed: [w], moments: [{data: w, simulated: y * y(-1)}]"),
        ["analytic-mean"] = ("w = u", "observed: [y], moments: [{data: y * y(-1), mean: rho / (1 - rho^2)}]"),
        ["parameter-in-data"] = ("w = u", "observed: [y], moments: [(y - rho * y(-1)) * y(-1)]"),
        ["price"] = ("w = rho * y + 0 * u", "observed: [y, w], prices: {w: y(1)}, moments: [w * y]"),
    };

    public override string Name => "sme";

    public override IEnumerable<string> Introduction(bool full) =>
    [
        "Duffie and Singleton (1990), Simulated Moments Estimation of Markov Models of Asset Prices, has no tables. Under '1 + τ' and 'Extensions', " +
        $"'published' is what its eqs. (5.5) and (6.4) predict for an AR(1), with {LawRows:N0} and {ExtensionRows:N0} rows. variance_ratio is over the " +
        "variance with exact moments, and scaled_variance is T times the variance.",
        "Under 'Finite samples' and 'Short rates', 'published' is the figure of an independent implementation. For the rates it is a mean over seeds, " +
        "taken to be five, and ours is one too.",
    ];

    public override IEnumerable<PaperPart> Parts(bool full)
    {
        var cases = PrintedFigures.Read("sme").GroupBy(row => (Table: row[0], Case: row[1]));
        var replications = full ? 4000 : 1000;
        return cases.Select(rows => rows.Key switch
        {
            ("1 + τ", var name) => Law(name, replications, [.. rows]),
            ("Extensions", var name) => Extension(name, replications, [.. rows]),
            ("Finite samples", var name) => SmeCompanions.Study(name, full, [.. rows]),
            var (_, name) => SmeCompanions.Rates(name, full, [.. rows]),
        });
    }

    internal static Measured Read(Result result, string parameter, string statistic) =>
        Measured.InSummary(result, ("parameter", parameter), ("statistic", statistic));

    private static PaperPart Law(string name, int replications, List<string[]> rows)
    {
        var words = name.Split(' ');
        var job = $$"""
            method: sme.monte-carlo
            replications: {{replications}}
            sample_size: {{LawRows + 2}}
            truth: {model: ar1}
            fit: {ratio: {{words[1]}}, lanes: {{words[3]}}, burn: 50, weights: {{words.ElementAtOrDefault(4) ?? "data"}}}
            """;
        return new(string.Join('-', words), job, rows.ConvertAll(row => Predicted(row, LawRows / ExactVariances.GetValueOrDefault(row[2], 1))));
    }

    private static PaperPart Extension(string name, int replications, List<string[]> rows)
    {
        const string Shared = "parameters: {rho: {start: 0.5, min: -0.99, max: 0.99}}";
        var job = $$"""
            method: sme.monte-carlo
            replications: {{replications}}
            sample_size: {{ExtensionRows + 1}}
            truth:
              model: { {{Shared}}, shocks: [e, u], equations: [y = rho * y(-1) + e, {{Extensions[name].Equation}}], observed: [y, w]}
            fit:
              model: { {{Shared}}, shocks: [e], equations: [y = rho * y(-1) + e], {{Extensions[name].Fit}}}
              ratio: 1
              lanes: 1
              lag: 15
              prewhite: false
            """;
        return new(name, job, rows.ConvertAll(row => Predicted(row, ExtensionRows)));
    }

    /// <param name="row">The figure.</param>
    /// <param name="scale">What a variance is multiplied by.</param>
    private static Cell Predicted(string[] row, double scale)
    {
        Measured Variance(Result result) => Read(result, row[2], "sd").Squared(scale);
        return new(row, row[3].Contains("variance", StringComparison.Ordinal) ? Variance : one => Read(one, row[2], row[3]))
        {
            IfItDiffers = row[3] is "coverage" or "rejection_rate" ? FiniteSample : null,
        };
    }
}

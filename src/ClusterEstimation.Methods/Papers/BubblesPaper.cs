using System.Globalization;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Bubbles.Studies;

namespace ClusterEstimation.Methods.Papers;

/// <summary>The bubble paper's simulations: Table 1, the power curves and Theorem 3.</summary>
internal sealed class BubblesPaper : Paper
{
    private const string PowerPart = "power";

    /// <summary>Behind the independent implementation's coverage and power. The paper's own count is taken to be the first.</summary>
    private const double CoverageSeries = 2000, PowerSeries = 4000;

    private static readonly Reason PrintedLimits = new(
        "printed-limit-laws",
        "The paper's asymptotic test rests on the limit laws of its Theorem 3, which simulation contradicts where λ > 0. Ours simulates the diffusion itself.");

    private static readonly Reason NoAlgorithm = new(
        "no-algorithm",
        "The paper gives no algorithm for its bootstraps, and an independent implementation differs from it as we do. With λ = 0 the standard and wild " +
        "bootstraps must cover about 0.95, where it prints up to 1.00.");

    private static readonly Reason Plateau = new(
        "no-plateau", "The paper's text has power level off between 0.40 and 0.50 as the mean root rises. The two-sided test's power goes to 1.");

    private static readonly Reason SharedNull = new(
        "shared-null",
        "Both sides look their samples up in one simulated null, whose simulation error is not counted. At α = 0.5, " +
        "growth 0 and λ = 1, a null of 2,000 draws moves the power by 0.04, and one of two million gives 0.789.");

    public override string Name => "bubbles";

    public override IEnumerable<string> Introduction(bool full) =>
    [
        "Banerjee, Chevillon and Kratz (2012), Detecting Asset Price Bubbles in the Near-Explosive Random Coefficient Autoregressive Model, a draft. " +
        "Table 1 is the coverage of 95% sets in the upper tail at T = 300. 'Exact coverage' is that of our two-sided parametric test, against 0.95. " +
        "In Table 2 that test stands in for the paper's asymptotic one.",
        "'GSADF critical values' are from Table 1 of Phillips, Shi and Yu (2015), as the R package bubble quotes them. Under 'Bootstrap coverage', 'Power', " +
        "'More critical values', 'S&P 500' and 'Nelson–Plosser', 'published' is the figure of an independent implementation. The paper's power curves " +
        "cannot be read in our copy.",
    ];

    public override IEnumerable<PaperPart> Parts(bool full)
    {
        var rows = PrintedFigures.Read("bubbles").ToLookup(row => row[0]);
        return
        [
            Coverage(full ? 4000 : 150, [.. rows["Table 1"], .. rows["Exact coverage"], .. rows["Bootstrap coverage"]]),
            Power(full ? 20_000 : 2000, [.. rows["Power"], .. rows["Power plateau"]]),
            Limits(full ? 10_000 : 1000, rows["Theorem 3"]),
            .. BubblesCompanions.Parts(full, rows),
        ];
    }

    public override Result Illustrate(Result comparison, IReadOnlyList<(PaperPart Part, Result? Result)> parts)
    {
        var (part, result) = parts.Single(one => one.Part.Name == PowerPart);
        var table = new Table(PowerPart, "α", "growth", "lambda", "source", "power", "mc_se");
        var ours = result!.Table(SummaryTable.Name).Where(new Dictionary<string, string> { ["statistic"] = "rejection_rate" });
        foreach (var row in ours.Rows())
            table.Add(row[0], row[1], row[2], "ours", row[ours.IndexOf("value")], row[ours.IndexOf("mc_se")]);
        foreach (var (cell, p) in part.Cells.Where(cell => cell.Table == "Power").Select(cell => (cell, cell.Published)))
            table.Add([.. Numbers(cell.Case).Select(number => (Datum)number), "independent", p, Significance.ErrorOfShare(p, PowerSeries)]);
        var figure = new PanelFigure
        {
            Name = PowerPart,
            Table = table.Name,
            X = new("lambda", "λ"),
            Y = new("power", "Power"),
            Error = "mc_se",
            Panels = ["α", "growth"],
            Lines = ["source"],
            Caption = "The paper's Figures 2 to 4: how often a 10% test rejects a fixed root, when the root is random with the same mean, exp(growth/T^α).",
        };
        return comparison with { Tables = [.. comparison.Tables, table], Figures = [figure] };
    }

    /// <summary>Those of a case such as "φ 0.1 λ 2".</summary>
    internal static double[] Numbers(string text) =>
        [.. text.Split(' ').Where((_, i) => i % 2 == 1).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private static PaperPart Coverage(int replications, List<string[]> rows)
    {
        var job = $$"""
            method: bubbles.monte-carlo
            replications: {{replications}}
            fit: {test: [parametric, asymptotic, standard, wild, entropy], tail: [two-sided, upper]}
            vary:
              truth.phi: [-0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4]
              truth.lambda: [0, 0.1, 0.2, 0.3, 0.5, 1, 1.5, 2]
            """;
        Measured Read(Result result, string[] row) =>
            Rate(result, row, "interval_coverage", replications, ("truth.phi", Numbers(row[1])[0]), ("truth.lambda", Numbers(row[1])[1]));
        return new("coverage", job, rows.ConvertAll(row => new Cell(row, result => Read(result, row))
        {
            VarianceRatio = row[0] == "Exact coverage" ? 0 : replications / CoverageSeries,
            IfItDiffers = row[0] != "Table 1" ? null : row[2] == "asymptotic" ? PrintedLimits : NoAlgorithm,
        }));
    }

    private static PaperPart Power(int replications, List<string[]> rows)
    {
        var job = $$"""
            method: bubbles.monte-carlo
            replications: {{replications}}
            tested: fixed-root
            fit: {tail: two-sided, level: 0.9}
            vary:
              truth.alpha: [0.25, 0.5, 0.75]
              truth.growth: [-0.5, 0, 0.25, 1]
              truth.lambda: {from: 0, to: 1, points: 9}
            """;
        Measured Read(Result result, string[] row) => Numbers(row[1]) is [var alpha, var growth, var lambda]
            ? Rate(result, row, "rejection_rate", replications, ("truth.alpha", alpha), ("truth.growth", growth), ("truth.lambda", lambda))
            : default;
        return new(PowerPart, job, rows.ConvertAll(row => new Cell(row, result => Read(result, row))
        {
            VarianceRatio = replications / PowerSeries,
            IfItDiffers = row[0] == "Power" ? SharedNull : Plateau,
        }));
    }

    private static PaperPart Limits(int replications, IEnumerable<string[]> rows)
    {
        var job = $$"""
            method: bubbles.monte-carlo
            replications: {{replications}}
            sample_size: 40000
            fit: {test: []}
            vary: {truth: [{phi: -4, lambda: 1}, {phi: -2, lambda: 0}]}
            """;
        Measured Read(Result result, double[] cell) => Measured.InSummary(
            result, ("truth", FormattableString.Invariant($"{{phi: {cell[0]}, lambda: {cell[1]}}}")), ("parameter", RootLimit.Parameter), ("statistic", "sd"))
                .Squared(1);
        return new("limit-laws", job,
        [
            .. rows.Select(row =>
                new Cell(row[0], row[1], row[2], row[3], $"{row[4]}.000", result => Read(result, Numbers(row[1]))) { IfItDiffers = PrintedLimits }),
        ]);
    }

    /// <summary>Its error counts that of a shared null.</summary>
    private static Measured Rate(Result result, string[] row, string statistic, int replications, params (string, object)[] design)
    {
        var rate = Measured.InSummary(result, [.. design, ("estimator", row[2]), ("parameter", row[3]), ("statistic", statistic)]);
        var shared = row[2] is "parametric" or "asymptotic" ? Measured.Row(result.Table(CampaignTables.Designs), design)!("null_mc_se").Number : 0;
        return rate with { Error = double.Hypot(rate.AsRate(replications).Error ?? 0, shared ?? 0) };
    }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>Tables 1 to 3 of the storage paper, and the models and data that it describes without giving figures.</summary>
internal sealed class StoragePaper : Paper
{
    private const int PathLength = 300_000;
    private const int QuickReplications = 8000;

    private static readonly int[] Sizes = [100, 500, 1000, 3000];
    private static readonly string[] Statistics = ["q25", "q50", "q75", "sd", "mean_se", "rmse"];
    private static readonly string[] Thresholds = ["109.46", "93.64", "1.14"];
    private static readonly string[] DiscardedPercent = ["0.127", "0.000", "0.248"];

    private static readonly Reason LocalOptimiser = new(
        "local-optimiser",
        "The paper's fits seem to stop at local minima near the true values, which matters most in short samples: it discards samples with no " +
        "stock-out about as often as Nelder–Mead from the truth does, while the global fit discards almost none.");

    private static readonly Reason OtherOptimiser = new(
        "other-optimiser", "The paper names neither its optimiser nor its start. Nelder–Mead from the truth comes nearer than the global fit, but not in all.");

    private static readonly Reason Dispersion = new(
        "table-3-dispersion",
        "In Table 3 the printed spread of p* is below ours. Extrapolating the price function below the lowest harvest node would have that " +
        "effect, but this cause is unconfirmed.");

    public override string Name => "storage";

    public override IEnumerable<string> Introduction(bool full) =>
    [
        "Bobenrieth, Bobenrieth, Villegas and Wright (2022), Mathematics 10, 2647, Tables 1 to 3. " +
        (full ? $"As there, the samples are all the windows on a path of {PathLength:N0} prices; our Monte Carlo " +
            "standard errors are upper bounds. "
            : $"Each case has {QuickReplications:N0} independent samples; --full has the paper's windows. ") +
        "Harvests are drawn from the continuous law, which the tables fit, though the text says ten nodes. mean_se is the paper's ASE.",
        "The paper prints nothing for its growth models or for real prices. There, 'published' is the figure of an independent implementation.",
    ];

    public override IEnumerable<PaperPart> Parts(bool full) => [.. Sizes.Select(size => Tables(size, full)), .. StorageCompanions.Parts(full)];

    private static PaperPart Tables(int size, bool full)
    {
        var (replications, isShort) = (full ? PathLength - size + 1 : QuickReplications, size == Sizes[0]);
        var job = $$"""
            method: storage.monte-carlo
            sample_size: {{size}}
            replications: {{replications}}
            keep: {{replications}}
            {{(full ? "sampling: rolling\nstride: 1" : "sampling: independent")}}
            estimators: [{{(isShort ? "one-step, nelder-mead" : "one-step")}}]
            standard_errors: paper
            vary: {truth.design: [1, 2, 3]}
            """;
        var varianceRatio = full ? 1 : (double)replications * size / PathLength;
        IEnumerable<Cell> Cells(int design)
        {
            IEnumerable<Cell> Of(string estimator) =>
                from row in PrintedFigures.Read("storage-tables")
                where row[0] == $"{design}" && row[1] == $"{size}"
                from entry in Statistics.Zip(row[3..])
                select new Cell($"Table {design}", Case(size, estimator), row[2], entry.First, entry.Second, result =>
                    Measured.InSummary(result, ("truth.design", design), ("estimator", estimator), ("parameter", row[2]), ("statistic", entry.First)))
                {
                    VarianceRatio = varianceRatio,
                    IfItDiffers = estimator != "one-step" ? OtherOptimiser
                        : !isShort && design == 3 && row[2] == "p_star" ? Dispersion
                        : size <= 500 ? LocalOptimiser : null,
                };
            return isShort ? [Threshold(design), .. Of("one-step"), .. Of("nelder-mead"), Discarded(design, replications, full)] : Of("one-step");
        }

        return new PaperPart($"tables-{size}", job, [.. Enumerable.Range(1, 3).SelectMany(Cells)]);
    }

    private static string Case(int size, string estimator) => estimator == "one-step" ? $"T = {size}" : $"T = {size}, {estimator}";

    private static Cell Threshold(int design) => new($"Table {design}", "equilibrium", "p_star", "value", Thresholds[design - 1], result =>
        new(Measured.Row(result.Table(CampaignTables.Designs), ("truth.design", design))!("true_p_star").Number));

    private static Cell Discarded(int design, int replications, bool full)
    {
        double paperSamples = PathLength / Sizes[0], samples = full ? paperSamples : replications;
        Measured Read(Result result)
        {
            var row = Measured.Row(result.Table("failures"), ("truth.design", design), ("estimator", "nelder-mead"), ("cause", "no stock-out"));
            var share = row?.Invoke("share").Number ?? 0;
            return new(100 * share, 100 * Significance.ErrorOfShare(share, samples));
        }

        return new($"Table {design}", Case(Sizes[0], "nelder-mead"), "all", "discarded_percent", DiscardedPercent[design - 1], Read)
        {
            VarianceRatio = samples / paperSamples,
            IfItDiffers = OtherOptimiser,
        };
    }
}

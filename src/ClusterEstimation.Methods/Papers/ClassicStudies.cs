using System.Globalization;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>Ten well-known Monte Carlo studies of regression. Their jobs are the files in <c>examples/classics</c>.</summary>
internal sealed class ClassicStudies : Paper
{
    /// <summary>Those of the job files, for which the tolerances hold.</summary>
    private const int Replications = 20_000;

    private const int FullReplications = 200_000;

    private static readonly Reason WrongFactor = new(
        "hc0-misprinted",
        "Angrist and Pischke's mean HC0 standard error is their HC1 times 28/30, where the square root of that "
        + "belongs, and its rejection rates follow from that. Ours agree with the exact figures.");

    private static readonly Reason Ties = new(
        "ties",
        "With 5 clusters, 2 of Rademacher's 32 draws give back the sample's t-ratio. "
        + "We count them against rejection, so the test "
        + "never rejects at 5%. Webb's weights, in this part's own summary, reject about 7%.");

    public override string Name => "classics";

    public override string Rule =>
        $"four standard errors of {Replications:N0} replications, with a simulated figure's own standard error and "
        + "rounding. A printed figure also differs if it misses the exact one by over three of its own standard errors";

    /// <summary>One of our figures, in the result of its study.</summary>
    /// <param name="result">That.</param>
    /// <param name="row">The study, its design as in "sample_size=25 rho=0.5", the estimator, parameter and statistic.</param>
    public static Measured Read(Result result, string[] row)
    {
        static (string, object) Setting(string[] pair) =>
            (pair[0] is "units" or "sample_size" ? pair[0] : $"truth.parameters.{pair[0]}", pair[1]);
        var design = row[1].Split(' ').Select(setting => Setting(setting.Split('=')));
        return Measured.InSummary(result, [.. design, ("estimator", row[2]), ("parameter", row[3]), ("statistic", row[4])]);
    }

    public override IEnumerable<string> Introduction(bool full) =>
    [
        $"Ten classic studies, with {(full ? FullReplications : Replications):N0} replications of each design. "
        + "Each is a job file in examples/classics. "
        + "Exact figures come from normal theory, quadrature or enumeration. Published ones are MacKinnon's (1996, "
        + "2010) Dickey-Fuller quantiles, "
        + "Baum's (2012) spurious regression, Angrist and Pischke's (2009) table 8.1.1 in manuscript, "
        + "and tables 2 and 3 of Cameron, Gelbach and "
        + "Miller's (2008) working paper. The estimator 'normal' uses the critical value 1.96, as they do.",
    ];

    public override IEnumerable<PaperPart> Parts(bool full) =>
        from row in PrintedFigures.Read(Name)
        group row by row[0] into study
        select new PaperPart(study.Key, JobOf(study.Key, full), [.. study.Select(row => CellOf(row, study, full))]);

    private static string JobOf(string study, bool full)
    {
        using var reader = new StreamReader(typeof(ClassicStudies).Assembly.GetManifestResourceStream($"classics/{study}.yaml")!);
        return reader.ReadToEnd().Replace($"replications: {Replications}", $"replications: {(full ? FullReplications : Replications)}");
    }

    /// <summary>A printed figure with no tolerance is known not to reproduce. It is judged by the usual rule.</summary>
    private static Cell CellOf(string[] row, IEnumerable<string[]> study, bool full)
    {
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        var exact = study.FirstOrDefault(other => other[6] == "exact" && other.AsSpan(0, 5).SequenceEqual(row.AsSpan(0, 5)));
        var theirReplications = row[0] == "few-clusters" ? 1000.0 : 25_000;
        return new Cell($"{row[0]}, {row[6]}", $"{row[1]} {row[2]}", row[3], row[4], row[5], result => Read(result, row))
        {
            Tolerance = row[7] == "" ? null : Number(row[7]),
            Exact = exact is null ? null : Number(exact[5]),
            VarianceRatio = (full ? FullReplications : Replications) / theirReplications,
            IfItDiffers = row[7] != "" ? null : row[0] == "few-clusters" ? Ties : WrongFactor,
        };
    }
}

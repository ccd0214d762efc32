using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>Tables 2 and 3 of the learning paper, and its critical values.</summary>
internal sealed class LearningPaper : Paper
{
    private const int PaperReplications = 1000;
    private const string SeriesFile = "learning-mn-series.csv";

    private static readonly DataNeed Survey = new(
        "learning-mn-panel.csv",
        $"Its columns are period (4 × year + quarter − 1), cohort (4 × birth year) and expectation; {SeriesFile} beside it has period and y, annualised " +
        "inflation. They are Malmendier and Nagel's (2016) data, of which github.com/amsterdarm/Memory-Expectations has a copy.", SeriesFile);

    private static readonly Reason HalfVariance = new(
        "half-the-variance",
        "Table 2's variances are about half of what its stated design gives, and below the information bound. An error variance of 1/2 fits most of them.");

    private static readonly Reason LowerBound = new(
        "lower-bound",
        "With β = 0 the estimates depend on the range that is searched. The printed ones are nearer those of [2, 10] than of the stated [2/3, 10].");

    private static readonly Reason Unidentified = new(
        "unidentified",
        "With β = 0, γ is not identified, and the figures swing with the bounds and with how an indefinite Hessian is handled, which the paper does not say.");

    private static readonly Reason FittedOnly = new(
        "fitted-roughly", "The fitted design is a guess at what the paper ran. An independent implementation of it also misses some cells of S2 and S3.");

    private static readonly Reason TinyStep = new(
        "hessian-step",
        "Table 3's standard errors are those of a vanishing step in the numerical Hessian. Ours use the step that " +
        "the paper's text gives.");

    private static readonly Reason Misprint = new("misprint", "Table 3 prints 370.70 where the paper's text has 330.70.");

    private static readonly Reason TooSmall = new(
        "critical-values-too-small",
        "The printed values cannot hold for [2/3, 10]: its two ends alone exceed 4.64 with probability 0.061. They fit about [3, 10].");

    private static readonly Reason Flat = new("flat-criterion", "The criterion is so flat in γ that the last printed digit depends on where the search stops.");

    private static readonly Reason CutOff = new("cut-off", "The printed figure is ours with the later digits cut off, and not rounded.");

    public override string Name => "learning";

    public override IEnumerable<string> Introduction(bool full) =>
    [
        "Mayer and Massmann (2023), Least squares estimation in nonlinear cohort panels with learning from " +
        "experience. In Table 2, β is 0.6 in panel A and 0 in panel B; t and t_cl are the sizes of 5% tests with " +
        "Hessian and clustered standard errors, and sup_f and sup_f_cl the rejection rates of supF. " +
        (full ? "" : "This has only k = 2; --full has k = 3 and 4 too. ") +
        "'As stated' has an error variance of 1 and searches [2/3, 10]. 'As fitted' has 1/2 and [2, 10], which were chosen after seeing the table.",
    ];

    public override IEnumerable<PaperPart> Parts(bool full)
    {
        var rows = PrintedFigures.Read("learning").ToLookup(row => row[0]);
        return
        [
            .. from k in Enumerable.Range(2, full ? 3 : 1)
               from isFitted in (bool[])[false, true]
               select Study(k, isFitted, full ? PaperReplications : 200, rows["2"].Where(row => row[1].EndsWith($"k {k}", StringComparison.Ordinal))),
            new("critical-values", "method: learning.critical-values", [.. rows["limit"].Select(Critical)]),
            .. rows["3"].Concat(rows["mn"]).GroupBy(row => row[1]).Select(Fit),
        ];
    }

    private static PaperPart Study(int k, bool isFitted, int replications, IEnumerable<string[]> rows)
    {
        var job = $$"""
            method: learning.monte-carlo
            replications: {{replications}}
            truth: {k: {{k}}, error_variance: {{(isFitted ? "0.5" : "1")}}}
            {{(isFitted ? "fit: {gamma: {from: 2}}" : "")}}
            vary: {truth.beta: [0.6, 0], truth.errors: [e1, e2], truth.scenario: [s1, s2, s3]}
            """;
        Measured Read(Result result, string[] row)
        {
            var words = row[1].ToLowerInvariant().Split(' ');
            Measured Of(string estimator, string parameter, string statistic) => Measured.InSummary(
                result, ("truth.beta", words[0] == "a" ? 0.6 : 0), ("truth.errors", words[1]), ("truth.scenario", words[2]), ("estimator", estimator),
                ("parameter", parameter), ("statistic", statistic));
            return row[3] switch
            {
                "mean" => Of("hessian", row[2], "mean"),
                "var" => Of("hessian", row[2], "sd").Squared(1),
                "t" or "t_cl" => Of(row[3] == "t" ? "hessian" : "clustered", row[2], "rejection_rate").AsRate(replications),
                _ => Of(row[3] == "sup_f" ? "wild" : "cluster-wild", "sup_f", "rejection_rate").AsRate(replications),
            };
        }

        var variant = isFitted ? "fitted" : "stated";
        return new($"table-2-{variant}-k{k}", job,
        [
            .. rows.Select(row => new Cell($"Table 2 as {variant}", row[1], row[2], row[3], row[4], result => Read(result, row))
            {
                VarianceRatio = (double)replications / PaperReplications,
                IfItDiffers = row[1][0] == 'A' ? (isFitted ? FittedOnly : HalfVariance) : (isFitted ? Unidentified : LowerBound),
            }),
        ]);
    }

    private static Cell Critical(string[] row) => new("Critical values", row[1], row[2], row[3], row[4], result =>
        Measured.Row(result.Table("critical_values"), ("size", row[3])) is { } found ? new(found("value").Number, found("mc_se").Number) : default)
    {
        VarianceRatio = 20,
        IfItDiffers = TooSmall,
    };

    private static PaperPart Fit(IGrouping<string, string[]> rows)
    {
        var words = rows.Key.Split(' ');
        var job = $$"""
            method: learning.fit
            panel: {file: {{Survey.File}}{{(words[0] == "full" ? "" : ", from: 7892")}}}
            series: {file: {{SeriesFile}}}
            periods_per_year: 4
            plm: {{words[1]}}
            horizon: {{(words[1] == "ar1" ? 4 : 1)}}
            {{(words is [.., "mn"] ? "gain: mn\nlag: 1" : "")}}
            """;
        static Measured Read(Result result, string[] row) => new(row[3] switch
        {
            "estimate" or "se" => Measured.Row(result.Table(EstimatesTable.Name), ("parameter", row[2]))!(row[3]).Number,
            "sup_f" or "sup_f_p" => Measured.Row(result.Table("sup_f"), ("bootstrap", "wild"))!(row[3] == "sup_f" ? "statistic" : "p_value").Number,
            _ => result.Values[row[3]].Number,
        });
        Cell CellOf(string[] row) => new(row[0] == "mn" ? "Malmendier–Nagel" : "Table 3", row[1], row[2], row[3], row[4], result => Read(result, row))
        {
            IfItDiffers = (row[2], row[3]) switch
            {
                (_, "se") => TinyStep,
                (_, "sup_f") => Misprint,
                ("gamma", _) => Flat,
                (_, "adjusted_r2") => CutOff,
                _ => null,
            },
        };
        return new(string.Join('-', words), job, [.. rows.Select(CellOf)], Survey);
    }
}

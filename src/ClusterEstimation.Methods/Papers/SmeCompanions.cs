using ClusterEstimation.Jobs.Results;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.Papers;

/// <summary>The built-in models in finite samples, and on US short rates. The figures are an independent implementation's.</summary>
internal static class SmeCompanions
{
    /// <summary>Assumed for the printed means over seeds, whose number is not stated.</summary>
    private const double ReferenceSeeds = 5;

    private static readonly Dictionary<string, (string Model, int Size, int Replications, string Fit)> Studies = new()
    {
        ["cir-lag-30"] = ("cir", 1001, 1000, "ratio: 16, lag: 30, prewhite: false, start: {kappa: 0.7, theta: 5, sigma: 1}"),
        ["ma1"] = ("ma1", 1002, 1000, ""),
        ["cir"] = ("cir", 1001, 1000, ""),
        ["cir-plain"] = ("cir", 1001, 1000, "prewhite: false"),
        ["het"] = ("het", 2001, 500, ""),
        ["brock"] = ("brock", 1002, 1000, ""),
        ["brock-taste"] = ("brock-taste", 1002, 500, ""),
        ["sv"] = ("sv", 4010, 500, ""),
        ["ckls"] = ("ckls", 1001, 200, ""),
        ["cir-model-weights"] = ("cir", 1001, 500, "weights: model"),
        ["sv-model-weights"] = ("sv", 4010, 300, "weights: model"),
        ["brock-model-weights"] = ("brock", 1002, 1000, "weights: model"),
    };

    private static readonly DataNeed Yields = new(
        "rates-mcculloch-kwon.csv",
        "Its columns are date, as 1964-06-01, and r1, the one-month yield of McCulloch and Kwon (1993): 'Irates' in the R package Ecdat, from December 1946.");

    private static readonly DataNeed Bills = new("rates-tb3ms.csv", "It is the series TB3MS, the three-month bill rate, as FRED gives it.");

    public static PaperPart Study(string name, bool full, List<string[]> rows)
    {
        var (model, size, theirs, fit) = Studies[name];
        var replications = full ? 2 * theirs : Math.Max(200, theirs / 2);
        var job = $$"""
            method: sme.monte-carlo
            replications: {{replications}}
            sample_size: {{size}}
            truth: {model: {{model}}}
            fit: { {{fit}} }
            """;
        return new(name, job, rows.ConvertAll(row => new Cell(row, result => SmePaper.Read(result, row[2], row[3]))
        {
            VarianceRatio = (double)replications / theirs,
        }));
    }

    public static PaperPart Rates(string name, bool full, List<string[]> rows)
    {
        var (column, model, seeds) = (name.Split(' ')[0], name.Split(' ')[1], full ? 20 : 8);
        var data = column == "r1" ? Yields : Bills;
        var job = $$"""
            method: sme.fit
            data: {file: {{data.File}}, column: {{column}}, from: 1964-06, to: 1989-12}
            model: {base: {{model}}, aggregate: {{(data == Bills ? "average" : "last")}}}
            weights: {{(model == "ckls" ? "diagonal" : "data")}}
            lag: 12
            prewhite: false
            ratio: 200
            intervals: wald
            points: 0
            diagnostics: false
            profile_points: 0
            vary: {seed: [{{string.Join(", ", Enumerable.Range(1, seeds))}}]}
            """;
        return new(
            $"rates-{column}-{model}", job,
            rows.ConvertAll(row => new Cell(row, result => OverSeeds(result, row[2], row[3]))
            {
                VarianceRatio = seeds / ReferenceSeeds,
            }),
            data);
    }

    private static Measured OverSeeds(Result result, string parameter, string statistic)
    {
        var column = parameter == "j-test"
            ? result.Table(CampaignTables.Designs).Column("j")
            : result.Table(EstimatesTable.Name).Where(new Dictionary<string, string> { ["parameter"] = parameter }).Column(statistic);
        double[] values = [.. column.Select(datum => datum.Number ?? double.NaN)];
        return values.All(double.IsFinite) ? new(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length)) : default;
    }
}

using System.Globalization;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Peso;

namespace ClusterEstimation.Methods.Papers;

/// <summary>Tables 1 to 3 and Figures 3 to 5 of the peso paper.</summary>
internal sealed class PesoPaper : Paper
{
    private const int PaperReplications = 500;
    private const string LowCeiling = "0.129";

    private static readonly PesoModelSettings Design = new();
    private static readonly Dictionary<string, double> Truth = new() { ["nu"] = Design.Nu, ["alpha"] = Design.Alpha, ["beta"] = Design.Beta };

    /// <summary>The tables' columns, and the statistic of a summary that gives each.</summary>
    private static readonly (string Printed, string Ours)[] Statistics =
        [("median", "q50"), ("mean", "mean"), ("sd", "sd"), ("mean_bias", "bias"), ("rmse", "rmse"), ("median_bias", "q50"), ("mad", "median_abs_error")];

    private static readonly Reason RepeatsSd = new("rmse-is-sd", "In every row the printed RMSE repeats the standard deviation, so it leaves out the bias.");

    private static readonly Reason LowerCeiling = new(
        "lower-ceiling", $"With δ = 0 the printed ν implies a lower mean of x than a ceiling of 0.193 gives. Samples kept below {LowCeiling} come nearer.");

    private static readonly Reason FittedOnly = new(
        "fitted-roughly", $"The ceiling {LowCeiling} is a guess at what the paper ran, made after seeing its tables. It accounts for most cells, but not all.");

    private static readonly Reason Irrelevant = new(
        "irrelevant-instrument",
        "These printed rows of sets 4 and 5 have α near 0.1, as least squares or an irrelevant instrument would give.");

    private static readonly Reason Copied = new("copied-rows", "With δ > 0, the printed rows of set 4 repeat those of set 1.");

    private static readonly Reason NotFromDesign = new(
        "not-from-the-design",
        "With δ > 0 the printed figures do not follow from the printed design, and no cause is known. An independent implementation agrees with ours. " +
        "Lower ceilings, other ways to keep x below c, the error of 500 simulated futures, and two-step GMM do not explain them.");

    public override string Name => "peso";

    public override IEnumerable<string> Introduction(bool full) =>
    [
        "Saikkonen and Ripatti (1999), On the estimation of Euler equations in the presence of a potential regime shift, Tables 1 to 3. " +
        $"Each case has {Replications(full):N0} samples, against the paper's {PaperReplications}, and y is exact. mad is the median absolute error. " +
        $"Sets 1 to 5 are {string.Join(", ", Enumerable.Range(1, 5).Select(Estimator))}.",
        "Most printed cells do not follow from the printed design. Its conclusion does: with δ > 0, the median α is above 1 in long samples for every set.",
    ];

    public override IEnumerable<PaperPart> Parts(bool full)
    {
        var rows = PrintedFigures.Read("peso")
            .ConvertAll(row => new Row(row[0], row[1], row[2], int.Parse(row[3], CultureInfo.InvariantCulture), row[4], row[5..]));
        return
        [
            Study("tables", rows, Replications(full), isFitted: false),
            Study("lower-ceiling", rows.FindAll(row => row is { Set: <= 3, Delta: "0" }), Replications(full), isFitted: true),
            PesoRestriction.Part(Replications(full)),
        ];
    }

    public override Result Illustrate(Result comparison, IReadOnlyList<(PaperPart Part, Result? Result)> parts)
    {
        var (ours, table) = (parts[0].Result!.Table("densities"), new Table("densities", "parameter", "set", "T", "δ", "estimate", "density"));
        Datum Field(Datum[] row, string column) => row[ours.IndexOf(column)];
        foreach (var set in Enumerable.Range(1, 5))
        {
            foreach (var row in ours.Rows().Where(row => Field(row, "estimator").Text == Estimator(set)))
                table.Add(Field(row, "parameter"), set, Field(row, "sample_size"), Field(row, "truth.delta"), Field(row, "estimate"), Field(row, "density"));
        }

        var panels = table.Column("set").Zip(table.Column("δ"), (set, shift) => $"set = {set}, δ = {shift}").Distinct().ToList();
        var figures = Truth.Select(Figure (truth, i) => new PanelFigure
        {
            Name = $"densities_of_{truth.Key}",
            Table = table.Name,
            Where = new Dictionary<string, string> { ["parameter"] = truth.Key },
            X = new("estimate", truth.Key),
            Y = new("density", "Density"),
            Panels = ["set", "δ"],
            Lines = ["T"],
            Verticals = panels.ToDictionary(panel => panel, _ => truth.Value),
            Caption = $"The paper's Figure {i + 3}: kernel densities of the estimates of {truth.Key}, without their far tails. The dashed line is the truth.",
        });
        var illustrated = comparison with { Tables = [.. comparison.Tables, table], Figures = [.. figures] };
        return PesoRestriction.AddTo(illustrated, free: parts[0].Result!, restricted: parts[^1].Result!);
    }

    private static int Replications(bool full) => full ? 10_000 : 1000;

    private static string Estimator(int set) => ChoiceType.Word((PesoEstimator)(set - 1));

    private static PaperPart Study(string name, List<Row> rows, int replications, bool isFitted)
    {
        string Each(Func<Row, string> field) => $"[{string.Join(", ", rows.Select(field).Distinct())}]";
        var job = $$"""
            method: peso.monte-carlo
            replications: {{replications}}
            {{(isFitted ? $"truth: {{ceiling: {LowCeiling}}}" : "")}}
            fit: {estimator: {{Each(row => Estimator(row.Set))}}}
            vary: {sample_size: {{Each(row => row.Size)}}, truth.delta: {{Each(row => row.Delta)}}}
            """;
        return new(name, job,
        [
            .. from row in rows
               from entry in Statistics.Zip(row.Figures)
               let table = $"Table {row.Table}{(isFitted ? $" with the ceiling {LowCeiling}" : "")}"
               select new Cell(table, row.Case, row.Parameter, entry.First.Printed, entry.Second, result => Read(result, row, entry.First))
               {
                   VarianceRatio = (double)replications / PaperReplications,
                   IfItDiffers = entry.First.Printed == "rmse" ? RepeatsSd : isFitted ? FittedOnly : row.Reason,
               },
        ]);
    }

    private static Measured Read(Result result, Row row, (string Printed, string Ours) statistic)
    {
        var ours = Measured.InSummary(
            result, ("sample_size", row.Size), ("truth.delta", row.Delta), ("estimator", Estimator(row.Set)), ("parameter", row.Parameter),
            ("statistic", statistic.Ours));
        return statistic.Printed switch
        {
            "median_bias" => ours with { Value = ours.Value - Truth[row.Parameter] },
            "median" or "mad" => ours,
            _ => ours with { HeavyTails = ours.HeavyTails || !row.HasMoments },
        };
    }

    private sealed record Row(string Table, string Parameter, string Size, int Set, string Delta, string[] Figures)
    {
        public string Case => $"T {Size} set {Set} δ {Delta}";

        /// <summary>A just-identified estimator has none, though that does not show where its instrument is strong.</summary>
        public bool HasMoments => this is { Set: 2 } or { Set: 1 or 3, Size: "1000", Delta: "0" };

        public Reason Reason => this switch
        {
            { Delta: "0", Set: <= 3 } => LowerCeiling,
            { Delta: "0" } or { Set: 5, Size: "1000" } => Irrelevant,
            { Set: 4 } => Copied,
            _ => NotFromDesign,
        };
    }
}

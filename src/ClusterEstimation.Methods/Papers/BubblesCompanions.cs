using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>The bubble paper's house prices, and the tests that are used beside it.</summary>
internal static class BubblesCompanions
{
    /// <summary>The fewest draws behind the figures that ours are set beside.</summary>
    private const double TheirDraws = 2000;

    private static readonly DataNeed Houses = new(
        "bubbles-case-shiller-sa-2014.csv",
        "It has a column of dates, and Composite-10: the seasonally adjusted Case-Shiller index in the vintage of June 2014, which is in the history of " +
        "github.com/datasets/house-prices-us. Later vintages revise it.");

    private static readonly DataNeed Stocks = new(
        "bubbles-psy-sp500-pd.csv", "Its columns are date and pd_ratio, for 1871 to 2010, from inst/extdata/SP_DV.csv at github.com/deanfantazzini/bubble.");

    private static readonly DataNeed Macro = new("bubbles-nelson-plosser.csv", "It is the data set npext of the R package urca, with its column of years.");

    private static readonly Reason NarrowSet = new(
        "asymptotic-row",
        "The paper's asymptotic row rests on its Theorem 3. The exact test accepts most of the grid, and nothing singles out the printed cell or bounds.");

    private static readonly Reason EntropyRow = new(
        "entropy-row", "The paper's maximum-entropy row does not reproduce, here or in an independent implementation. It gives no algorithm.");

    private static readonly Reason FewCells = new("few-cells", "The paper drew only 1,000 cells, so its bounds fall short of the set's edge.");

    public static IEnumerable<PaperPart> Parts(bool full, ILookup<string, string[]> rows) =>
    [
        HouseCells(rows["Table 2"].Where(row => !row[1].StartsWith("level", StringComparison.Ordinal))),
        HouseBounds(full, rows["Table 2"].Where(row => row[1].StartsWith("level", StringComparison.Ordinal))),
        CriticalValues(full ? 20_000 : 1999, [.. rows["GSADF critical values"], .. rows["More critical values"]]),
        new("stock-prices", $"method: bubbles.gsadf\ndata: {{file: {Stocks.File}, column: pd_ratio}}",
            [.. rows["S&P 500"].Select(row => new Cell(row, result => new(result.Values[row[2]].Number)))], Stocks),
        .. rows["Nelson–Plosser"].GroupBy(row => row[1]).Select(series => Root(full ? 19_999 : 1999, series)),
    ];

    private static string HouseJob(string more) =>
        $"method: bubbles.confidence-set\ndata: {{file: {Houses.File}, column: Composite-10, to: 2010-12, transform: diff}}\n{more}";

    private static PaperPart HouseCells(IEnumerable<string[]> rows)
    {
        static Measured Read(Result result, string[] row)
        {
            if (row[3] == "rho_hat")
                return new(Measured.Row(result.Table(CampaignTables.Designs), ("test", row[2]))!(row[3]).Number);
            var at = BubblesPaper.Numbers(row[1]);
            var cell = Measured.Row(result.Table("cells"), ("test", row[2]), ("phi", at[0]), ("lambda", at[1]))!;

            // The printed cell is itself rounded, by about this much in its mean root.
            return new(cell(row[3]).Number, row[3] == "mean_root" ? 0.0003 : cell("mc_se").Number);
        }

        var job = HouseJob("phi: [-0.99, -0.93, -0.016, 0]\nlambda: [0, 0.026, 1.06, 1.58]\nvary: {test: [parametric, wild, entropy]}");
        return new("house-cells", job, [.. rows.Select(row => InTable2(row, result => Read(result, row), wild: null))], Houses);
    }

    private static PaperPart HouseBounds(bool full, IEnumerable<string[]> rows)
    {
        static Measured Read(Result result, string[] row)
        {
            var (parameter, side) = (row[3].Split('_')[0], row[3].EndsWith("max", StringComparison.Ordinal) ? "upper" : "lower");
            var range = Measured.Row(result.Table("projections"), ("test", row[2]), ("level", BubblesPaper.Numbers(row[1])[0]), ("parameter", parameter))!;
            return new(range(side).Number, range($"{side}_mc_se").Number ?? 0);
        }

        var job = HouseJob($"draws: {(full ? 9999 : 499)}\nvary: {{test: [parametric, wild, entropy], level: [0.9, 0.8, 0.6]}}");
        return new("house-bounds", job, [.. rows.Select(row => InTable2(row, result => Read(result, row), FewCells))], Houses);
    }

    private static Cell InTable2(string[] row, Func<Result, Measured> read, Reason? wild) => new Cell(row, read)
    {
        VarianceRatio = row[3] == "p_two_sided" ? 9999 / TheirDraws : 0,
        IfItDiffers = row[2] switch { "parametric" => NarrowSet, "entropy" => EntropyRow, _ => wild },
    };

    private static PaperPart CriticalValues(int draws, List<string[]> rows)
    {
        static Measured Read(Result result, string[] row)
        {
            var value = Measured.Row(result.Table("critical_values"), ("sample_size", BubblesPaper.Numbers(row[1])[0]), ("test", row[2]), ("level", row[3]))!;
            return new(value("value").Number, value("mc_se").Number);
        }

        var job = $"method: bubbles.critical-values\ndraws: {draws}\nvary: {{sample_size: [100, 200, 400, 800, 1600, 1680]}}";
        return new("critical-values", job, rows.ConvertAll(row => new Cell(row, result => Read(result, row)) { VarianceRatio = draws / TheirDraws }));
    }

    private static PaperPart Root(int draws, IGrouping<string, string[]> rows)
    {
        static Measured Read(Result result, string name) =>
            new(result.Values[name].Number, Measured.Row(result.Table("interval"), ("quantity", name)) is { } end ? end("mc_se").Number : 0);
        var job = $"method: bubbles.ar-root\ndata: {{file: {Macro.File}, column: {rows.Key}}}\nterms: trend\norder: " +
            $"{(rows.Key == "velocity" ? 1 : 2)}\nbootstrap: resampled\ndraws: {draws}";
        return new(rows.Key, job, [.. rows.Select(row => new Cell(row, result => Read(result, row[3])) { VarianceRatio = draws / TheirDraws })], Macro);
    }
}

using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>The storage paper's growth models and real prices. It prints no figures for them, so these are an independent implementation's.</summary>
internal static class StorageCompanions
{
    private const double ReferenceReplications = 500;

    private static readonly (string Years, string Source)[] Prices =
    [
        ("1900-2011", "Its columns are year, cotton and maize: 100 × the Grilli–Yang index over the MUV index, as updated by Pfaffenzeller, " +
            "Newbold and Rayner (2007). Both are in Data/gycpi-2011-01.csv at github.com/christophe-gouel/storage-estimation."),
        ("1960-2021", "Its columns are year, cotton (A Index) and maize, from the sheet 'Annual Prices (Real)' of the World Bank's Pink Sheet " +
            "of April 2022, CMO-Historical-Data-Annual.xlsx. Later editions revise the figures."),
    ];

    public static IEnumerable<PaperPart> Parts(bool full) => [Growth(full ? 5000 : 500), .. Prices.Select(prices => Real(prices.Years, prices.Source))];

    private static PaperPart Growth(int replications)
    {
        var job = $$"""
            method: growth.monte-carlo
            sample_size: 1000
            replications: {{replications}}
            fit: {starts: 1}
            vary: {truth.model: [one-sector, two-sector]}
            """;
        Measured Read(Result result, string model, string parameter, string statistic) => statistic == "value"
            ? new(Measured.Row(result.Table(CampaignTables.Designs), ("truth.model", model))!($"true_{parameter}").Number)
            : Measured.InSummary(result, ("truth.model", model), ("parameter", parameter), ("statistic", statistic));
        var cells = PrintedFigures.Read("growth")
            .Select(row => new Cell("Growth", row[0], row[1], row[2], row[3], result => Read(result, row[0], row[1], row[2]))
            {
                VarianceRatio = replications / ReferenceReplications,
            });
        return new PaperPart("growth", job, [.. cells]);
    }

    private static PaperPart Real(string years, string source)
    {
        var file = $"commodity-real-{years}.csv";
        var job = $$"""
            method: storage.fit
            data: {file: {{file}}}
            vary: {data.column: [cotton, maize]}
            """;
        Measured Read(Result result, string column, string parameter, string statistic) => new(parameter == "all"
            ? Measured.Row(result.Table(CampaignTables.Designs), ("data.column", column))!(statistic).Number
            : Measured.Row(result.Table(EstimatesTable.Name), ("data.column", column), ("parameter", parameter))!(statistic).Number);
        var cells = PrintedFigures.Read("storage-prices").Where(row => row[0] == years)
            .Select(row => new Cell("Real prices", $"{row[1]} {years}", row[2], row[3], row[4], result => Read(result, row[1], row[2], row[3])));
        return new PaperPart($"prices-{years}", job, [.. cells], new DataNeed(file, source));
    }
}

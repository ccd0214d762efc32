namespace ClusterEstimation.Jobs.Results;

/// <summary>The shape of a study's main table, which reports lay out as papers do.</summary>
internal static class SummaryTable
{
    public const string Name = "summary";

    public static readonly string[] Columns = ["estimator", "parameter", "statistic", "value", "mc_se", "replications", "heavy_tails"];

    /// <summary>Whether a table has this shape, after any varied settings.</summary>
    public static bool Fits(Table table) => table.Name == Name && table.Columns.TakeLast(Columns.Length).Select(Table.WithoutOwnPrefix).SequenceEqual(Columns);
}

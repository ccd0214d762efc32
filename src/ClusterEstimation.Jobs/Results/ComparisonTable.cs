namespace ClusterEstimation.Jobs.Results;

/// <summary>The shape of the table in which <c>clest replicate</c> sets a paper's figures beside ours.</summary>
internal static class ComparisonTable
{
    public const string Name = "comparison";

    public static readonly string[] Columns = ["table", "case", "parameter", "statistic", "published", "ours", "mc_se", "tolerance", "agrees", "reason"];

    public static bool Fits(Table table) => table.Name == Name && table.Columns.SequenceEqual(Columns);
}

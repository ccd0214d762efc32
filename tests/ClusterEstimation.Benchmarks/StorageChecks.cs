using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>The storage paper's results at a size that is too slow for the tests.</summary>
internal static class StorageChecks
{
    /// <summary>Holds <c>clest replicate storage --full</c> to the reference tolerances.</summary>
    public static async Task<bool> TablesAsync()
    {
        var comparison = await FullSize.ReplicateAsync("storage");
        var growth = comparison.Where(new Dictionary<string, string> { ["table"] = "Growth" });
        return FullSize.Meets(comparison, [.. StorageReference.Figures.Where(figure => !figure.IsUnstable)])
            & Measure.Against($"Growth figures that differ, of {growth.RowCount}", growth.Column("agrees").Count(datum => datum.Flag != true), atMost: 0);
    }

    public static async Task<bool> CoverageAsync()
    {
        using var scratch = new Scratch();
        var summary = (await FullSize.RunAsync("run", Workload.PathOf("storage-coverage"), "--out", scratch.Root)).Table("summary");
        var rows = summary.Where(new Dictionary<string, string> { ["statistic"] = "interval_coverage", ["estimator"] = "one-step" }).Rows().ToList();
        return rows.Count(row => Measure.Against($"Design {row[0]}, {row[1]}: % covered", 100 * row[2].Number!.Value, atLeast: 90)) == 9;
    }
}

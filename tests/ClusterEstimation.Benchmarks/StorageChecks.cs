using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks;

/// <summary>The storage paper's results at a size that is too slow for the tests.</summary>
internal static class StorageChecks
{
    private static readonly TimeSpan Patience = TimeSpan.FromHours(3);

    /// <summary>Holds <c>clest replicate storage --full</c> to the reference tolerances. Its folder is kept, so a second run is quick.</summary>
    public static async Task<bool> TablesAsync()
    {
        var comparison = (await RunAsync("replicate", "storage", "--full", "--out", Repository.File("results/replicate-storage-full"))).Table("comparison");
        var ours = comparison.Rows().ToDictionary(row => (row[0].Text, row[1].Text, row[2].Text, row[3].Text), row => row[5].Number ?? double.NaN);
        var figures = StorageReference.Figures.Where(figure => !figure.IsUnstable).ToList();
        var missed = figures.Where(figure => !(Math.Abs(ours[figure.Key] - figure.Target) <= figure.Tolerance)).ToList();
        missed.ForEach(figure => Console.WriteLine($"{figure.Key}: {ours[figure.Key]} is not within {figure.Tolerance} of {figure.Target}"));
        var growth = comparison.Where(new Dictionary<string, string> { ["table"] = "Growth" });
        return Measure.Against($"Figures outside their tolerance, of {figures.Count}", missed.Count, atMost: 0)
            & Measure.Against($"Growth figures that differ, of {growth.RowCount}", growth.Column("agrees").Count(datum => datum.Flag != true), atMost: 0);
    }

    public static async Task<bool> CoverageAsync()
    {
        using var scratch = new Scratch();
        var summary = (await RunAsync("run", Workload.PathOf("storage-coverage"), "--out", scratch.Root)).Table("summary");
        var rows = summary.Where(new Dictionary<string, string> { ["statistic"] = "interval_coverage", ["estimator"] = "one-step" }).Rows().ToList();
        return rows.Count(row => Measure.Against($"Design {row[0]}, {row[1]}: % covered", 100 * row[2].Number!.Value, atLeast: 90)) == 9;
    }

    private static async Task<Result> RunAsync(params string[] arguments)
    {
        using var clest = new Child([.. Child.Clest, .. arguments, "--json"]);
        return ResultReader.Read((await clest.EndAsync(Patience)).Succeeded().OutputBytes).Result;
    }
}

using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks;

/// <summary>Runs of <c>clest</c> that are too slow for the tests.</summary>
internal static class FullSize
{
    private static readonly TimeSpan Patience = TimeSpan.FromHours(3);

    public static async Task<Result> RunAsync(params string[] arguments)
    {
        using var clest = new Child([.. Child.Clest, .. arguments, "--json"]);
        return ResultReader.Read((await clest.EndAsync(Patience)).Succeeded().OutputBytes).Result;
    }

    /// <summary>A paper's comparison. Its folder is kept, so a second run is quick.</summary>
    public static async Task<Table> ReplicateAsync(string paper)
    {
        string[] data = Directory.Exists(Repository.Shared) ? ["--data", Path.Combine(Repository.Shared, "data")] : [];
        return (await RunAsync(["replicate", paper, "--full", "--out", Repository.File($"results/replicate-{paper}-full"), .. data])).Table("comparison");
    }

    public static bool Meets(Table comparison, IReadOnlyList<ReferenceFigure> figures)
    {
        var rows = comparison.Rows().ToDictionary(row => (row[0].Text, row[1].Text, row[2].Text, row[3].Text));
        var ours = rows.ToDictionary(row => row.Key, row => row.Value[5].Number ?? double.NaN);
        figures = [.. figures.Where(figure => rows[figure.Key][^1].Text != "needs-data")];
        var missed = figures.Where(figure => !(Math.Abs(ours[figure.Key] - figure.Target) <= figure.Tolerance)).ToList();
        missed.ForEach(figure => Console.WriteLine($"{figure.Key}: {ours[figure.Key]} is not within {figure.Tolerance} of {figure.Target}"));
        return Measure.Against($"Figures outside their tolerance, of {figures.Count}", missed.Count, atMost: 0);
    }
}

using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Benchmarks;

/// <summary>Times workloads as users wait for them: the published command on one thread, from start to exit.</summary>
internal static class WholeCommand
{
    /// <summary>A job whose time is nearly all that of starting.</summary>
    public static string[] TinyJob { get; } =
        [Repository.File("examples/bubble.yaml"), "--set", "draws=99", "--set", "phi.points=5", "--set", "lambda.points=3"];

    /// <summary>As <c>clest new</c> writes a job.</summary>
    public static string[] FastGenerator { get; } = ["--set", "generator=fast"];

    /// <summary>
    /// The CPU time of a workload, less that of a tiny job with the same options just before and after it.
    /// </summary>
    public static async Task<Timing> TimeAsync(string workload, string[] options)
    {
        var before = await RunAsync([.. TinyJob, .. options]);
        var (seconds, result) = await RunAsync([Workload.PathOf(workload), .. options]);
        var after = await RunAsync([.. TinyJob, .. options]);
        return new Timing(UnitsOf(result), seconds - ((before.Seconds + after.Seconds) / 2));
    }

    private static async Task<(double Seconds, ResultDocument Result)> RunAsync(string[] arguments)
    {
        using var scratch = new Scratch();
        string[] run = [.. await PublishedClest.CommandAsync(), "run", .. arguments, "--threads", "1", "--out", scratch["out"]];
        var usage = await Usage.OfAsync(run);
        return (usage.User + usage.System, ResultReader.Read(await File.ReadAllBytesAsync(scratch["out/result.json"])));
    }

    private static long UnitsOf(ResultDocument document)
    {
        Table? Find(string name) => document.Result.Tables.FirstOrDefault(table => table.Name == name);
        return (long?)document.Result.Values.GetValueOrDefault("replications_run").Number
            ?? (long?)Find("designs")?.Column("replications_run").Sum(datum => datum.Number)
            ?? ((Find("cells")?.RowCount ?? 1) * document.Job["draws"]!.GetValue<long>());
    }
}

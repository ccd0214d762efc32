using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>The time of a tiny job from process start to exit, and the peak memory of the main job. It needs GNU time.</summary>
internal static class FootprintBenchmark
{
    private const int Rounds = 15;

    public static async Task<bool> RunAsync()
    {
        var housePrices = Path.Combine(Repository.Shared, "data", "bubbles-case-shiller-sa-2014.csv");
        string[] main = File.Exists(housePrices) ? ["--set", $"data={{file: '{housePrices}', column: Composite-10, to: 2010-12, transform: diff}}"] : [];
        var published = await PublishedClest.CommandAsync();
        var rivals = new OrderedDictionary<string, Func<string, string[]>>
        {
            ["import pandas, scipy.stats"] = _ => [Workload.Python, "-c", "import pandas, scipy.stats"],
            ["A tiny job"] = folder => [.. published, "run", .. WholeCommand.TinyJob, "--out", folder],
            ["With no report"] = folder => [.. published, "run", .. WholeCommand.TinyJob, "--no-report", "--json", "--out", folder],
            ["Not compiled ahead of time"] = folder => [.. Child.Clest, "run", .. WholeCommand.TinyJob, "--out", folder],
            ["Checking it"] = _ => [.. published, "check", .. WholeCommand.TinyJob],
        };
        var seconds = rivals.Select(_ => new List<double>()).ToArray();
        var megabytes = new List<double>();
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (command, times) in rivals.Values.Zip(seconds))
                times.Add((await MeasureAsync(command)).Elapsed);
            string[] MainJob(string folder) =>
                [.. published, "run", Repository.File("examples/bubble.yaml"), .. main, "--out", folder];
            megabytes.Add((await MeasureAsync(MainJob)).Kibibytes * 1024 / 1e6);
        }

        var medians = Array.ConvertAll(seconds, Measure.Median);
        foreach (var (name, median) in rivals.Keys.Zip(medians))
            Console.WriteLine($"{name}: {median:F2} s, the median");
        return Measure.Against("A tiny job's time over that of the imports", medians[1] / medians[0], atMost: 0.75)
            & Measure.Against($"Peak MB of the {(main.Length > 0 ? "house-price" : "example")} job, largest", megabytes.Max(), atMost: 250);
    }

    private static async Task<Usage> MeasureAsync(Func<string, string[]> commandInto)
    {
        using var scratch = new Scratch();
        return await Usage.OfAsync(commandInto(scratch["out"]));
    }
}

using System.Globalization;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>The time of a tiny job from process start to exit, and the peak memory of the main job. It needs GNU time.</summary>
internal static class FootprintBenchmark
{
    private const int Rounds = 7;

    public static async Task<bool> RunAsync()
    {
        var housePrices = Path.Combine(Repository.Shared, "data", "bubbles-case-shiller-sa-2014.csv");
        string[] main = File.Exists(housePrices) ? ["--set", $"data={{file: '{housePrices}', column: Composite-10, to: 2010-12, transform: diff}}"] : [];
        string[] tiny = ["--set", "draws=99", "--set", "phi.points=5", "--set", "lambda.points=3"];
        using var scratch = new Scratch();
        var published = await PublishedClest.BuildAsync(scratch);
        List<double> seconds = [], plainSeconds = [], megabytes = [];
        for (var round = 0; round < Rounds; round++)
        {
            seconds.Add(await MeasureAsync(published, "%e", tiny));
            plainSeconds.Add(await MeasureAsync(Child.Clest, "%e", tiny));
            megabytes.Add(await MeasureAsync(published, "%M", main) * 1024 / 1e6);
        }

        Console.WriteLine($"Seconds for a tiny job when not compiled ahead of time, median: {Measure.Median(plainSeconds):F2}");
        return Measure.Against("Seconds for a tiny job, median", Measure.Median(seconds), atMost: 1.5)
            & Measure.Against($"Peak MB of the {(main.Length > 0 ? "house-price" : "example")} job, largest", megabytes.Max(), atMost: 250);
    }

    private static async Task<double> MeasureAsync(string[] clest, string format, string[] settings)
    {
        using var scratch = new Scratch();
        string[] run = [.. clest, "run", Repository.File("examples/bubble.yaml"), .. settings, "--out", scratch["out"]];
        (await Child.RunAsync(["/usr/bin/time", "--format", format, "--output", scratch["measured"], .. run])).Succeeded();
        return double.Parse(await File.ReadAllTextAsync(scratch["measured"]), CultureInfo.InvariantCulture);
    }
}

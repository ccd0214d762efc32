using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>The whole command, with every default, on the income model of a large panel.</summary>
internal static class PanelBenchmark
{
    private const string Model = """
        model:
          parameters: {permanent: {start: 0.1, min: 0}, transitory: {start: 0.1, min: 0}}
          shocks: [e, u]
          equations: [p = p(-1) + permanent * e, y = p + transitory * u]
          observed: [y]
          derived: [d = y - y(-1)]
          moments: [d^2, d * d(-1), d * d(-2)]
        """;

    public static async Task<bool> RunAsync()
    {
        var (usual, large, burnt) =
            (await FitAsync(10_000, burn: 0), await FitAsync(100_000, burn: 0), await FitAsync(10_000, burn: 200));
        return Measure.Against("Seconds for 10,000 units", Math.Max(usual.Seconds, burnt.Seconds), atMost: 60)
            & Measure.Against("Megabytes for 10,000 units", Math.Max(usual.Megabytes, burnt.Megabytes), atMost: 500)
            & Measure.Against("Time for ten times the units", large.Seconds / usual.Seconds, atMost: 12)
            & Measure.Against("Memory for ten times the units", large.Megabytes / usual.Megabytes, atMost: 12);
    }

    private static async Task<(double Seconds, double Megabytes)> FitAsync(int units, int burn)
    {
        using var scratch = new Scratch();
        var simulation = scratch.Write(
            "simulate.yaml", $"method: sme.simulate\nunits: {units}\nsample_size: 10\nburn: 0\nparameters: {{permanent: 0.15, transitory: 0.2}}\n{Model}");
        (await Child.RunAsync([.. Child.Clest, "run", simulation, "--out", scratch["panel"]])).Succeeded();

        var job = scratch.Write("fit.yaml", $"method: sme.fit\ndata: {{file: panel/sample.csv, unit: unit}}\nburn: {burn}\n{Model}");
        var usage = await Usage.OfAsync([.. Child.Clest, "run", job, "--out", scratch["fit"]]);
        var (seconds, megabytes) = (usage.Elapsed, usage.Kibibytes / 1000);
        Console.WriteLine($"{units:N0} units of 10 dates, with a burn-in of {burn}: {seconds:F1} s, {megabytes:F0} MB");
        return (seconds, megabytes);
    }
}

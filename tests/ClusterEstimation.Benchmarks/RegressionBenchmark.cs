using ClusterEstimation.Harness;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Benchmarks;

/// <summary>The regression studies beside plain R and statsmodels, and fits of large panels.</summary>
internal static class RegressionBenchmark
{
    private const int Years = 20;

    /// <summary>Any aim is reported, and decides nothing.</summary>
    public static async Task<bool> AgainstAsync(string rival, string interpreter, string script, double? aim = null)
    {
        foreach (var study in (string[])["hc", "cluster", "iv"])
        {
            var ours = await WholeCommand.TimeAsync($"regression-{study}", WholeCommand.FastGenerator);
            var output = (await Child.RunAsync([interpreter, Workload.ScriptOf(script), study], Workload.OneThread))
                .Succeeded().Output;
            var theirs = Timing.Parse(output);
            var (ourEach, theirEach) = (ours.Seconds / ours.Units, theirs.Seconds / theirs.Units);
            Console.WriteLine($"{study}: a replication takes us {1e6 * ourEach:F2} µs, and {rival} {1e3 * theirEach:F2} ms, "
                + $"which is {theirEach / ourEach:F0} times as long");
            if (aim is { } least)
                Measure.Against($"{study}: speed over {rival}'s", theirEach / ourEach, atLeast: least);
        }

        return true;
    }

    /// <summary>The whole command, on workers who move between firms, which connects two effects poorly.</summary>
    public static async Task<bool> LargeFitAsync()
    {
        var (small, large) = (await FitAsync(200_000), await FitAsync(2_000_000));
        await FitAsync(1_000_000);
        return Measure.Against("Time for ten times the rows", large.Seconds / small.Seconds, atMost: 12)
            & Measure.Against("Memory for ten times the rows", large.Megabytes / small.Megabytes, atMost: 12);
    }

    private static async Task<(double Seconds, double Megabytes)> FitAsync(int rows)
    {
        using var scratch = new Scratch();
        File.WriteAllLines(scratch["data.csv"], Panel(rows).Prepend("worker,firm,year,y,x1,x2"));
        var job = scratch.Write("job.yaml", "{method: regression.fit, data: {file: data.csv}, formula: y ~ x1 + x2 | worker + firm, cluster: firm}");
        var usage = await Usage.OfAsync([.. Child.Clest, "run", job, "--out", scratch["out"]]);
        var (seconds, megabytes) = (usage.Elapsed, usage.Kibibytes / 1000);
        Console.WriteLine($"{rows:N0} rows, {rows / Years:N0} workers and {rows / 200:N0} firms: {seconds:F1} s, {megabytes:F0} MB");
        return (seconds, megabytes);
    }

    private static IEnumerable<string> Panel(int rows)
    {
        var (normals, uniforms) = (new double[3 * rows], new double[2 * rows]);
        new RandomStream(1, RandomPurpose.Data).FillNormal(normals);
        new RandomStream(1, RandomPurpose.Data, Channel: 1).FillUniform(uniforms);
        for (int row = 0, firm = 0; row < rows; row++)
        {
            var (worker, year) = Math.DivRem(row, Years);
            firm = year == 0 || uniforms[2 * row] < 0.03 ? (int)(uniforms[(2 * row) + 1] * rows / 200) : firm;
            var (x1, x2) = (normals[3 * row] + Math.Sin(firm), normals[(3 * row) + 1]);
            yield return $"w{worker},f{firm},{2000 + year},{x1 - x2 + Math.Cos(worker) + Math.Sin(firm) + normals[(3 * row) + 2]:F6},{x1:F6},{x2:F6}";
        }
    }
}

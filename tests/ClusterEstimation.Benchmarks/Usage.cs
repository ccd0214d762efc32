using System.Globalization;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>What a command took, by GNU time: seconds on the clock and of CPU, and peak memory in KiB.</summary>
internal sealed record Usage(double Elapsed, double User, double System, double Kibibytes)
{
    public static async Task<Usage> OfAsync(string[] command, string? folder = null, TimeSpan? patience = null)
    {
        using var scratch = new Scratch();
        using var timed = new Child(
            ["/usr/bin/time", "--format=%e %U %S %M", "--output", scratch["time"], .. command], folder: folder);
        (await timed.EndAsync(patience)).Succeeded();
        var figures = Array.ConvertAll(
            File.ReadAllText(scratch["time"]).Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
        return new(figures[0], figures[1], figures[2], figures[3]);
    }
}

using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using ClusterEstimation.Data;
using ClusterEstimation.Harness;
using ClusterEstimation.Methods;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Benchmarks;

/// <summary>Each workload's floating-point operations a second, as a share of the most that one core can do.</summary>
internal static class ArithmeticLimit
{
    public const string InlineCommand = "--inline";

    private const int Rounds = 3;

    /// <summary>It reports, and decides nothing.</summary>
    public static async Task<bool> RunAsync()
    {
        foreach (var contest in SpeedSuite.Contests)
        {
            // Counting is a hundred times slower than running, so two small sizes give the line to the full one.
            var (key, few, full) = contest.Size;
            var counts = await Task.WhenAll(CountAsync(contest.Name, key, few), CountAsync(contest.Name, key, 2 * few));
            var operations = counts[0] + ((counts[1] - counts[0]) * (full - few) / few);

            List<double> seconds = [], peaks = [];
            for (var round = 0; round < Rounds; round++)
            {
                seconds.Add((await WholeCommand.TimeAsync(contest.Name, WholeCommand.FastGenerator)).Seconds);
                peaks.Add(LaneWidth.Widest(new Peak()));
            }

            var (rate, peak) = (operations / Measure.Median(seconds), Measure.Median(peaks));
            Console.WriteLine($"{contest.Name}: {operations / 1e9:F1} billion operations, {rate / 1e9:F1} billion a second, "
                + $"{100 * rate / peak:F0}% of the limit of {peak / 1e9:F0} billion");
        }

        return true;
    }

    /// <summary>On one thread and with no scheduler, which would repeat work that seems slow.</summary>
    public static void RunInline(string workload, string size) =>
        SeriesReader.Load(Workload.PathOf(workload), ["generator=fast", size], BuiltInMethods.Catalogue).Job.RunInline();

    private static async Task<double> CountAsync(string workload, string key, long size)
    {
        string[] inline = [Child.Clest[0], typeof(ArithmeticLimit).Assembly.Location, InlineCommand, workload, $"{key}={size}"];
        using var counting = new Child([Workload.Python, Workload.ScriptOf("operations.py"), .. inline]);
        return double.Parse(
            (await counting.EndAsync(TimeSpan.FromMinutes(20))).Succeeded().Output, CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Operations a second in twelve independent chains of fused multiply-adds, which keep every unit busy.
    /// </summary>
    private sealed class Peak : ILaneWork<double>
    {
        private const int Chains = 12, Steps = 50_000_000;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            var start = Stopwatch.GetTimestamp();
            var total = Run(TLane.Of(0.5), TLane.Of(start));
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            return double.IsFinite(total) ? 2.0 * Chains * TLane.Count * Steps / seconds : double.NaN;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static double Run<TLane>(TLane factor, TLane addend)
            where TLane : unmanaged, ILane<TLane>
        {
            TLane a = factor, b = a + a, c = b + a, d = c + a, e = d + a, f = e + a;
            TLane g = f + a, h = g + a, i = h + a, j = i + a, k = j + a, l = k + a;
            for (var step = 0; step < Steps; step++)
            {
                Step(ref a, ref b, ref c, factor, addend);
                Step(ref d, ref e, ref f, factor, addend);
                Step(ref g, ref h, ref i, factor, addend);
                Step(ref j, ref k, ref l, factor, addend);
            }

            return (a + b + c + d + e + f + g + h + i + j + k + l)[0];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Step<TLane>(ref TLane a, ref TLane b, ref TLane c, TLane factor, TLane addend)
            where TLane : unmanaged, ILane<TLane>
        {
            a = TLane.MultiplyAdd(a, factor, addend);
            b = TLane.MultiplyAdd(b, factor, addend);
            c = TLane.MultiplyAdd(c, factor, addend);
        }
    }
}

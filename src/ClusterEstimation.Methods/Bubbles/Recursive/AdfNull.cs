using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>The recursive statistics of series without a bubble.</summary>
/// <param name="level">That of the sequence of critical values.</param>
/// <param name="tails">All draws of each of <see cref="Tests"/>, and then the largest of BSADF at each end.</param>
internal sealed class AdfNull(double level, UpperTail[] tails)
{
    public static IReadOnlyList<string> Tests { get; } = ["adf", "sadf", "gsadf"];

    /// <exception cref="SettingException">The options do not suit a series of this length.</exception>
    public static AdfShape ShapeOf(GsadfOptions options, int length)
    {
        var shape = new AdfShape(length, options.MinWindow ?? (int)((0.01 * length) + (1.8 * Math.Sqrt(length)) + 1e-9), options.Lags);
        if (shape.Window < shape.Lag + 4)
            throw new SettingException(
                options.MinWindow is null ? "lags" : "min_window",
                    $"a window of {shape.Window} rows is too short for {shape.Lag} lags: it needs {shape.Lag + 4}.");
        if (shape.Ends < 1)
            throw new SettingException("min_window", $"the series has only {length - 1 - shape.Lag:N0} rows to regress, not {shape.Window:N0}.");
        SettingChecks.RequireDraws(options.Draws, "draws", options.Level, Tail.Upper);
        return Kept(options, shape).Sum(count => (long)count) is var kept and > UpperTailStage.MaxValues
            ? throw new SettingException("draws", $"the critical values would keep {kept:N0} numbers, and the limit is {UpperTailStage.MaxValues:N0}.")
            : shape;
    }

    /// <summary>Given floors for BSADF, it may give any lower value for one that is below its own. They are lowered a little, for rounding.</summary>
    public static IAdfWindows Scanner(AdfShape shape, bool isTame, int? bits = null, double[]? floors = null) =>
        LaneWidth.At(bits ?? LaneWidth.Bits, new Factory(shape, isTame, Array.ConvertAll(floors ?? [], t => (t * Math.Abs(t)) - (1e-9 * (1 + (t * t))))));

    /// <summary>From t |t| to t.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Root(double signedSquare) => Math.CopySign(Math.Sqrt(Math.Abs(signedSquare)), signedSquare);

    /// <summary>Writes the three tests, and then BSADF at each end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Measure(IAdfWindows scanner, ReadOnlySpan<double> y, Span<double> forward, Span<double> statistics, CancellationToken cancellation)
    {
        var backward = statistics[Tests.Count..];
        var skipped = scanner.Scan(y, forward, backward, cancellation);
        var (sadf, gsadf) = (double.NegativeInfinity, double.NegativeInfinity);
        for (var end = 0; end < backward.Length; end++)
        {
            (sadf, gsadf) = (double.MaxNative(sadf, forward[end]), double.MaxNative(gsadf, backward[end]));
            backward[end] = Root(backward[end]);
        }

        (statistics[0], statistics[1], statistics[2]) = (Root(forward[^1]), Root(sadf), Root(gsadf));
        return skipped;
    }

    public static Plan<AdfNull> Simulate(GsadfOptions options, AdfShape shape, NullWalk walk, long seed)
    {
        DrawKernel CreateKernel(double[] floors)
        {
            var scanner = Scanner(shape, walk.IsTame(shape), floors: floors[Tests.Count..]);
            var (y, forward) = (new double[shape.Length], new double[shape.Ends]);
            return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (draw, statistics, cancellation) =>
            {
                walk.Draw(seed, draw, y);
                Measure(scanner, y, forward, statistics, cancellation);
            };
        }

        return Draw(options, shape, series: 1, CreateKernel);
    }

    /// <summary>Runs a kernel that scans so many series a draw, and writes what <see cref="Measure"/> does.</summary>
    public static Plan<AdfNull> Draw(
        GsadfOptions options, AdfShape shape, int series, Func<double[], DrawKernel> createKernel)
    {
        var blockSize = (int)Math.Clamp((1 << 22) / (series * shape.Windows * (1 + (4 * shape.Lag))), 1, 256);
        return UpperTail.Draw(options.Draws, Kept(options, shape), blockSize, createKernel)
            .Select(all => new AdfNull(options.Level, all));
    }

    public double SequenceAt(int end) => tails[Tests.Count + end].Quantile(level);

    /// <summary>The draws that are at least as large.</summary>
    public int Exceeding(int test, double statistic) => tails[test].Largest.Count(draw => draw >= statistic);

    public double CriticalValue(int test) => tails[test].Quantile(level);

    public Table CriticalValues()
    {
        var table = new Table("critical_values", "test", "level", "value", "mc_se");
        foreach (var ((name, tail), p) in Tests.Zip(tails).SelectMany(_ => new[] { 0.9, 0.95, 0.99, level }.Distinct().Order(), (test, p) => (test, p)))
            table.Add(name, p, tail.Quantile(p).OrMissing(), tail.QuantileError(p).OrMissing());
        return table;
    }

    public IEnumerable<ResultWarning> Warnings()
    {
        if ((1 - Math.Max(0.99, level)) * (tails[0].Draws + 1) < 5 - 1e-9)
            yield return new(
                "few-draws",
                "Fewer than five draws lie beyond the highest critical values, so those are rough and may have no "
                + "Monte Carlo standard error. Raise draws.");
    }

    private static int[] Kept(GsadfOptions options, AdfShape shape) =>
        [.. Tests.Select(_ => options.Draws), .. Enumerable.Repeat(UpperTail.Needed(options.Draws, options.Level), shape.Ends)];

    private sealed record Factory(AdfShape Shape, bool IsTame, double[] Floors) : ILaneWork<IAdfWindows>
    {
        public IAdfWindows With<TLane>()
            where TLane : unmanaged, ILane<TLane> =>
            !IsTame ? new AdfWindows<TLane>(Shape)
            : Shape.Lag == 0 ? new PrunedAdfWindows<TLane>(Shape, Floors)
            : new LaggedAdfWindows<TLane>(Shape, Floors);
    }
}

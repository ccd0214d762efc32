using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>Lag 0, for simulated walks whose steps are of a like size. It works from prefix sums, and passes over starts that provably cannot win.</summary>
/// <remarks>
/// Lanes are neighbouring ends. With x the level, d its change and sums centred, t |t| = (r − 2) Σxd |Σxd|/V over r rows, where V = Σx² Σd² − (Σxd)²
/// never falls as a window grows. Between a start s and an end e, 2 Σxd = (y_e − x̄)² − (y_s − x̄)² − Σ(raw d²), which the range of y over a block of
/// starts bounds.
/// </remarks>
internal sealed class PrunedAdfWindows<TLane> : IAdfWindows
    where TLane : unmanaged, ILane<TLane>
{
    private const int Block = 20;

    /// <summary>Far above any rounding, so that no vector width passes over a start that another would have chosen.</summary>
    private const double Margin = 1e-6;

    private readonly AdfShape _shape;
    private readonly Prefix[] _prefixes;

    /// <summary>By the number of rows; NaN for too few.</summary>
    private readonly double[] _inverses;

    private readonly double[] _freedoms;
    private readonly (double Centre, double Reach)[] _ranges;
    private readonly AlignedLanes<TLane> _bounds;

    public PrunedAdfWindows(AdfShape shape)
    {
        var (rows, blocks) = (Enumerable.Range(-Block, shape.Length + Block + TLane.Count), (shape.Length / Block) + 2);
        (_shape, _prefixes, _ranges, _bounds) = (shape, new Prefix[shape.Length + Block + TLane.Count], new (double, double)[blocks], new(blocks));
        _inverses = [.. rows.Select(count => count < shape.Window ? double.NaN : 1.0 / count)];
        _freedoms = [.. rows.Select(count => count - 2.0)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Scan(ReadOnlySpan<double> y, Span<double> forward, Span<double> backward, CancellationToken cancellation)
    {
        Prepare(y);
        for (var end = _shape.Window; end < y.Length; end += TLane.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            var ends = new Ends(_prefixes.AsSpan(end, TLane.Count));
            var lastStart = end + TLane.Count - 1 - _shape.Window;
            var (first, best) = Bound(ends, end, (lastStart / Block) + 1);
            var bounds = _bounds.Span;
            for (var block = 0; block <= lastStart / Block; block++)
            {
                if (TLane.TrueLanes(TLane.Less(bounds[block], best)) != (1u << TLane.Count) - 1)
                    best = Search(ends, end, (block * Block) + 1, best);
            }

            for (var lane = 0; lane < Math.Min(TLane.Count, y.Length - end); lane++)
                (forward[end + lane - _shape.Window], backward[end + lane - _shape.Window]) = (first[lane], best[lane]);
        }

        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane At(double[] byRows, int rows) => MemoryMarshal.Cast<double, TLane>(byRows.AsSpan(Block + rows, TLane.Count))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Statistic(in Ends ends, in Prefix start, TLane inverse, TLane freedom, out TLane mean, out TLane volume)
    {
        TLane sum = ends.Sum - TLane.Of(start.Sum), fall = TLane.Of(start.Level) - ends.Level;
        mean = sum * inverse;
        var squares = TLane.MultiplyAdd(mean, sum, TLane.Of(start.Squares) - ends.Squares);
        var changes = TLane.MultiplyAdd(fall * inverse, fall, TLane.Of(start.Changes) - ends.Changes);
        var cross = TLane.MultiplyAdd(mean, fall, ends.Cross - TLane.Of(start.Cross));
        var signedSquare = cross * TLane.Abs(cross);
        volume = (squares * changes) - TLane.Abs(signedSquare);
        return signedSquare * freedom / volume;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare(ReadOnlySpan<double> y)
    {
        var centre = y[y.Length / 2];
        var (sum, squares, cross, changes) = (0.0, 0.0, 0.0, 0.0);
        for (var t = 0; t < y.Length; t++)
        {
            var (x, d) = (y[t] - centre, y[Math.Min(t + 1, y.Length - 1)] - y[t]);
            _prefixes[t] = new Prefix(x, sum, squares, cross, changes);
            (sum, squares, cross, changes) = (sum + x, squares + (x * x), cross + (x * d), changes + (d * d));
        }

        for (var block = 0; (block * Block) + 1 < y.Length; block++)
        {
            var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (var level in y[((block * Block) + 1)..Math.Min((block + 1) * Block, y.Length)])
                (low, high) = (double.MinNative(low, level), double.MaxNative(high, level));
            _ranges[block] = (((high + low) / 2) - centre, (high - low) / 2);
        }
    }

    /// <summary>Takes the statistic at the first start of each block, and bounds it for the others. A bound is NaN where some windows are too short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (TLane First, TLane Best) Bound(in Ends ends, int end, int blocks)
    {
        var bounds = _bounds.Span;
        var longFreedom = At(_freedoms, end);
        var first = Statistic(ends, _prefixes[0], At(_inverses, end), longFreedom, out _, out var longVolume);
        var best = TLane.AtLeast(TLane.Of(double.NegativeInfinity), first);
        for (var block = 0; block < blocks; block++)
        {
            var next = (block + 1) * Block;
            TLane inverse = At(_inverses, end - next), freedom = At(_freedoms, end - next);
            best = TLane.AtLeast(best, Statistic(ends, _prefixes[next], inverse, freedom, out var mean, out var volume));

            // The last term allows for the pull of the block's own levels on x̄.
            TLane centre = TLane.Of(_ranges[block].Centre), reach = TLane.Of(_ranges[block].Reach), apart = TLane.Abs(centre - mean);
            TLane nearest = TLane.AtLeast(apart - reach, TLane.Of(0)), away = ends.Level - mean;
            var twice = TLane.MultiplyAdd(away - nearest, away + nearest, TLane.Of(_prefixes[next].Changes) - ends.Changes);
            twice = TLane.MultiplyAdd((TLane.Abs(ends.Level - centre) + reach) * (apart + reach), inverse * TLane.Of(2 * (Block - 1)), twice);
            var isNegative = TLane.Less(twice, TLane.Of(0));
            var scale = TLane.Select(isNegative, freedom, longFreedom) / TLane.Select(isNegative, longVolume, volume);
            bounds[block] = TLane.MultiplyAdd(twice * TLane.Abs(twice) * TLane.Of(0.25), scale, TLane.Of(Margin));
            (longFreedom, longVolume) = (freedom, volume);
        }

        return (first, best);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLane Search(in Ends ends, int end, int firstStart, TLane best)
    {
        var starts = _prefixes.AsSpan(firstStart, Block - 1);
        ReadOnlySpan<double> inverses = _inverses.AsSpan(end - firstStart + 2, Block - 2 + TLane.Count);
        ReadOnlySpan<double> freedoms = _freedoms.AsSpan(end - firstStart + 2, Block - 2 + TLane.Count);
        for (var i = 0; i < Block - 1; i++)
        {
            // The spans above have checked the bounds.
            var inverse = Unsafe.As<double, TLane>(ref Unsafe.Add(ref MemoryMarshal.GetReference(inverses), Block - 2 - i));
            var freedom = Unsafe.As<double, TLane>(ref Unsafe.Add(ref MemoryMarshal.GetReference(freedoms), Block - 2 - i));
            best = TLane.AtLeast(best, Statistic(ends, starts[i], inverse, freedom, out _, out _));
        }

        return best;
    }

    /// <summary>An observation, and the sums of x, x², x d and d² over the rows before it.</summary>
    private readonly record struct Prefix(double Level, double Sum, double Squares, double Cross, double Changes);

    private readonly struct Ends
    {
        public readonly TLane Level, Sum, Squares, Cross, Changes;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Ends(ReadOnlySpan<Prefix> prefixes)
        {
            Span<TLane> lanes = stackalloc TLane[5];
            var numbers = MemoryMarshal.Cast<TLane, double>(lanes);
            var byEnd = MemoryMarshal.Cast<Prefix, double>(prefixes);
            for (var lane = 0; lane < TLane.Count; lane++)
            {
                for (var field = 0; field < lanes.Length; field++)
                    numbers[(field * TLane.Count) + lane] = byEnd[(lane * lanes.Length) + field];
            }

            (Level, Sum, Squares, Cross, Changes) = (lanes[0], lanes[1], lanes[2], lanes[3], lanes[4]);
        }
    }
}

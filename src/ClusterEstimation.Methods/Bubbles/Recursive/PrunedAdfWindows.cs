using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>Lag 0, for simulated walks whose steps are of a like size. It works from prefix sums, and passes over starts that provably cannot win.</summary>
/// <remarks>Lanes are neighbouring ends. An end whose largest statistic is below its floor gets the floor, but the largest of all is always exact.</remarks>
internal sealed class PrunedAdfWindows<TLane> : IAdfWindows
    where TLane : unmanaged, ILane<TLane>
{
    private const int Block = StartBlocks<TLane>.Size, EndsAtOnce = StartBlocks<TLane>.EndsAtOnce, Spare = Block + EndsAtOnce;

    private readonly AdfShape _shape;
    private readonly PrefixTable<TLane> _prefixes;
    private readonly StartBlocks<TLane> _blocks;

    /// <summary>By the number of rows; NaN for too few.</summary>
    private readonly double[] _inverses;

    private readonly double[] _freedoms;
    private readonly AlignedLanes<TLane> _bounds, _forward, _backward;
    private readonly Floors _floors, _noFloors;

    /// <param name="shape">The windows.</param>
    /// <param name="floors">For each end, a t |t| below which its largest is of no interest; empty for none.</param>
    public PrunedAdfWindows(AdfShape shape, double[] floors)
    {
        var (rows, vectors) = (Enumerable.Range(-Spare, shape.Length + Spare + TLane.Count), (shape.Ends / TLane.Count) + 1);
        (_shape, _prefixes, _blocks) = (shape, new(shape.Length + Block + TLane.Count), new(shape));
        (_bounds, _forward, _backward) = (new((shape.Length / Block) + 2), new(vectors), new(vectors));
        _inverses = [.. rows.Select(count => count < shape.Window ? double.NaN : 1.0 / count)];
        _freedoms = [.. rows.Select(count => count - 2.0)];
        _noFloors = new([.. Enumerable.Repeat(double.NegativeInfinity, shape.Ends)]);
        _floors = floors.Length == 0 ? _noFloors : new(floors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Scan(ReadOnlySpan<double> y, Span<double> forward, Span<double> backward, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, _shape.Length);
        var centre = y[y.Length / 2];
        _prefixes.Fill(y, centre);
        _blocks.Load(y, centre, _prefixes);
        Scan(y, centre, _floors, cancellation);
        var exceeds = false;
        var found = _backward.Numbers[.._shape.Ends];
        for (var end = 0; end < found.Length && !exceeds; end++)
            exceeds = found[end] > _floors.Highest;
        if (!exceeds)
            Scan(y, centre, _noFloors, cancellation);
        _forward.Numbers[.._shape.Ends].CopyTo(forward);
        found.CopyTo(backward);
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane At(double[] byRows, int rows) => MemoryMarshal.Cast<double, TLane>(byRows.AsSpan(Spare + rows, TLane.Count))[0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(ReadOnlySpan<double> y, double centre, Floors floors, CancellationToken cancellation)
    {
        Span<TLane> bounds = _bounds.Span, forward = _forward.Span, backward = _backward.Span;
        ReadOnlySpan<int> blocks = [];
        for (var (index, end) = (0, _shape.Window); end < y.Length; index += TLane.Count, end += TLane.Count)
        {
            if (index % EndsAtOnce == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                blocks = _blocks.Reaching(y, centre, _prefixes, end, floors.Lowest[index / EndsAtOnce]);
            }

            var ends = _prefixes.From(end);
            var first = forward[index / TLane.Count] = ends.Statistic(_prefixes.At(0), At(_inverses, end), At(_freedoms, end), out _, out _);
            var best = TLane.AtLeast(MemoryMarshal.Cast<double, TLane>(floors.ByEnd.AsSpan(index))[0], first);
            if (!blocks.IsEmpty)
                best = Bound(ends, end, blocks, best);
            for (var i = 0; i < blocks.Length; i++)
            {
                if (TLane.TrueLanes(TLane.Less(bounds[i], best)) != (1u << TLane.Count) - 1 && blocks[i] * Block < index + TLane.Count - 1)
                    best = Search(ends, end, (blocks[i] * Block) + 1, best);
            }

            backward[index / TLane.Count] = best;
        }
    }

    /// <summary>Takes the statistic at the last start of each block, and bounds it for the others. A bound is NaN where some windows are too short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TLane Bound(in Prefix<TLane> ends, int end, ReadOnlySpan<int> blocks, TLane best)
    {
        var bounds = _bounds.Span;
        var (prefixes, longFreedom, longVolume, next) = (_prefixes, TLane.Of(0), TLane.Of(0), -1);
        for (var i = 0; i < blocks.Length; i++)
        {
            if (blocks[i] * Block is var before && before != next)
                ends.Statistic(prefixes.At(before), At(_inverses, end - before), longFreedom = At(_freedoms, end - before), out _, out longVolume);
            next = before + Block;
            var start = prefixes.At(next);
            TLane inverse = At(_inverses, end - next), freedom = At(_freedoms, end - next);
            best = TLane.AtLeast(best, ends.Statistic(start, inverse, freedom, out var mean, out var volume));
            bounds[i] = StartBlocks<TLane>.Bound(_blocks.MostTwice(blocks[i], start, ends, mean, inverse), freedom, volume, longFreedom, longVolume);
            (longFreedom, longVolume) = (freedom, volume);
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TLane Search(in Prefix<TLane> ends, int end, int firstStart, TLane best)
    {
        var (prefixes, fewest) = (_prefixes, Spare + end - firstStart - (Block - 2));
        ReadOnlySpan<double> inverses = _inverses.AsSpan(fewest, Block - 2 + TLane.Count), freedoms = _freedoms.AsSpan(fewest, Block - 2 + TLane.Count);
        for (var i = 0; i < Block - 1; i++)
        {
            // The spans above have checked the bounds.
            var inverse = Unsafe.As<double, TLane>(ref Unsafe.Add(ref MemoryMarshal.GetReference(inverses), Block - 2 - i));
            var freedom = Unsafe.As<double, TLane>(ref Unsafe.Add(ref MemoryMarshal.GetReference(freedoms), Block - 2 - i));
            best = TLane.AtLeast(best, ends.Statistic(prefixes.At(firstStart + i), inverse, freedom, out _, out _));
        }

        return best;
    }

    private sealed class Floors(double[] floors)
    {
        /// <summary>Lanes beyond the series need no search.</summary>
        public double[] ByEnd { get; } = [.. floors, .. Enumerable.Repeat(double.PositiveInfinity, TLane.Count)];

        /// <summary>Of each group of ends.</summary>
        public double[] Lowest { get; } = [.. floors.Chunk(EndsAtOnce).Select(group => group.Min())];

        public double Highest { get; } = floors.Max();
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>The starts of a walk's windows in blocks, with bounds on t |t| over a block. Block b runs from b × size + 1 to (b + 1) × size.</summary>
/// <remarks>
/// Between a start s and an end e, 2 Σxd = (y_e − x̄)² − (y_s − x̄)² − Σ(raw d²), which the ranges of y over the starts and the ends bound.
/// The inner window lies within all of those windows, and the outer one holds them all.
/// </remarks>
internal sealed class StartBlocks<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    public const int Size = 16;

    /// <summary>The ends that <see cref="Reaching"/> takes together: a multiple of every vector's width.</summary>
    public const int EndsAtOnce = 16;

    /// <summary>Far above any rounding, so that no vector width passes over a start that another would have chosen.</summary>
    private const double Margin = 1e-6;

    private readonly AdfShape _shape;
    private readonly PrefixTable<TLane> _corners;
    private readonly double[] _centres, _reaches, _firstRows;
    private readonly int[] _reaching;

    public StartBlocks(AdfShape shape)
    {
        var room = (shape.Length / Size) + 2 + TLane.Count;
        (_shape, _corners, _centres, _reaches, _reaching) = (shape, new(room), new double[room], new double[room], new int[room]);
        _firstRows = [.. Enumerable.Range(0, room).Select(block => (double)block * Size)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> y, double centre, PrefixTable<TLane> prefixes)
    {
        _corners.Sample(prefixes, Size, y.Length - 1);
        for (var block = 0; (block * Size) + 1 < y.Length; block++)
            (_centres[block], _reaches[block]) = Range(y[((block * Size) + 1)..Math.Min(((block + 1) * Size) + 1, y.Length)], centre);
    }

    /// <summary>Rising, the blocks that might reach a floor at any of the ends from one on. Lanes are neighbouring blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public ReadOnlySpan<int> Reaching(ReadOnlySpan<double> y, double centre, PrefixTable<TLane> prefixes, int first, double floor)
    {
        var last = Math.Min(first + EndsAtOnce, y.Length) - 1;
        var (ends, blocks, count) = (Range(y[first..(last + 1)], centre), ((last - _shape.Window) / Size) + 1, 0);
        Prefix<TLane> inner = prefixes.At(first), outer = prefixes.At(last);
        TLane level = TLane.Of(ends.Centre), spread = TLane.Of(ends.Reach), one = TLane.Of(1), two = TLane.Of(2), zero = TLane.Of(0);
        for (var block = 0; block < blocks; block += TLane.Count)
        {
            TLane rows = TLane.Of(first - Size) - Lanes(_firstRows, block), mostRows = TLane.Of(last) - Lanes(_firstRows, block);
            TLane inverse = (one / rows) | TLane.Less(rows, one), middle = Lanes(_centres, block), reach = Lanes(_reaches, block);
            var start = _corners.From(block + 1);
            inner.Statistic(start, inverse, one, out var mean, out var volume);
            outer.Statistic(_corners.From(block), one / mostRows, one, out _, out var longVolume);

            // The last term allows for the pull on x̄ of the levels that the inner window lacks.
            TLane apart = TLane.Abs(middle - mean), nearest = TLane.AtLeast(apart - reach, zero), away = TLane.Abs(level - mean) + spread;
            var twice = TLane.MultiplyAdd(away - nearest, away + nearest, start.Changes - inner.Changes);
            var pull = TLane.MultiplyAdd(apart + reach, TLane.Of(2 * (Size - 1)), away * TLane.Of(2 * (EndsAtOnce - 1))) * inverse;
            twice = TLane.MultiplyAdd(TLane.Abs(level - middle) + spread + reach, pull, twice);

            // The sums over too short a window have no known accuracy.
            var bound = Bound(twice, rows - two, volume | TLane.Less(rows, TLane.Of(_shape.Window)), mostRows - two, longVolume);
            var reaching = ~TLane.TrueLanes(TLane.Less(bound, TLane.Of(floor))) & ((1u << Math.Min(TLane.Count, blocks - block)) - 1);
            for (; reaching != 0; reaching &= reaching - 1)
                _reaching[count++] = block + BitOperations.TrailingZeroCount(reaching);
        }

        return _reaching.AsSpan(0, count);
    }

    /// <summary>2 Σxd at most, over one block's starts and for an end in each lane, given the inner window's x̄ and 1/r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLane MostTwice(int block, in Prefix<TLane> start, in Prefix<TLane> ends, TLane mean, TLane inverse)
    {
        TLane middle = TLane.Of(_centres[block]), reach = TLane.Of(_reaches[block]), apart = TLane.Abs(middle - mean);
        TLane nearest = TLane.AtLeast(apart - reach, TLane.Of(0)), away = ends.Level - mean;
        var twice = TLane.MultiplyAdd(away - nearest, away + nearest, start.Changes - ends.Changes);
        return TLane.MultiplyAdd((TLane.Abs(ends.Level - middle) + reach) * (apart + reach), inverse * TLane.Of(2 * (Size - 1)), twice);
    }

    /// <summary>t |t| at most, from the most that 2 Σxd can be, and r − 2 and V of the inner and outer windows. NaN proves nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Bound(TLane twice, TLane freedom, TLane volume, TLane longFreedom, TLane longVolume)
    {
        var isNegative = TLane.Less(twice, TLane.Of(0));
        var scale = TLane.Select(isNegative, freedom, longFreedom) / TLane.Select(isNegative, longVolume, volume);
        return TLane.MultiplyAdd(twice * TLane.Abs(twice) * TLane.Of(0.25), scale, TLane.Of(Margin));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Lanes(double[] byBlock, int block) => MemoryMarshal.Cast<double, TLane>(byBlock.AsSpan(block, TLane.Count))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Centre, double Reach) Range(ReadOnlySpan<double> levels, double centre)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var level in levels)
            (low, high) = (double.MinNative(low, level), double.MaxNative(high, level));
        return (((high + low) / 2) - centre, (high - low) / 2);
    }
}

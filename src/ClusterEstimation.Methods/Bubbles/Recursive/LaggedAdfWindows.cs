using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>
/// Any lag, for simulated walks whose steps are of a like size. It passes over starts that provably cannot win.
/// </summary>
/// <remarks>
/// A block of starts and a group of ends make windows that all hold an inner window I and lie within an outer one O.
/// A row more can only add a positive semidefinite matrix to S, the moments of the level x and the change d net of the
/// other regressors. So S(I) ≤ S ≤ S(O), which bounds det S, and with Δ = S(O) − S(I),
/// 2 S_xd ≤ S_xd(I) + S_xd(O) + √(Δ_xx Δ_dd). The statistic is t |t| = S_xd |S_xd| × degrees of freedom / det S.
/// An end whose largest statistic is below its floor gets the floor, but the largest of all is always exact.
/// </remarks>
internal sealed class LaggedAdfWindows<TLane> : IAdfWindows
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>Starts in a block, and ends in a group. The second is a multiple of every vector's width.</summary>
    private const int Block = 8, Group = 8;

    /// <summary>Relative, and a hundred times the rounding of sums that keep eight digits.</summary>
    private const double Margin = 1e-6;

    private readonly AdfShape _shape;
    private readonly LaggedRegressions<TLane> _windows;
    private readonly double[] _floors;
    private readonly double _highestFloor;
    private readonly int[] _firstStarts, _lastStarts, _chosen;

    /// <summary>For each block, with a group in each lane. NaN proves nothing.</summary>
    private readonly AlignedLanes<TLane> _bounds;

    private readonly AlignedLanes<TLane> _best = new(Group / TLane.Count), _fromFirst = new(Group / TLane.Count);
    private readonly Inner[] _inner = new Inner[LaggedRegressions<TLane>.Tile];

    /// <param name="shape">The windows.</param>
    /// <param name="floors">For each end, a t |t| below which its largest is of no interest; empty for none.</param>
    public LaggedAdfWindows(AdfShape shape, double[] floors)
    {
        (_shape, _windows, _floors, _highestFloor) = (shape, new(shape), floors, Highest(floors));
        var blocks = ((shape.Ends - 1) / Block) + 1;
        _firstStarts = [.. Enumerable.Range(0, blocks).Select(block => block * Block)];
        _lastStarts = Array.ConvertAll(_firstStarts, first => Math.Min(first + Block, shape.Ends) - 1);
        (_bounds, _chosen) = (new(blocks), new int[blocks * Block]);
    }

    public long Scan(ReadOnlySpan<double> y, Span<double> forward, Span<double> backward, CancellationToken cancellation)
    {
        _windows.Load(y);
        ScanAbove(_floors, forward, backward, cancellation);
        if (_floors.Length > 0 && Highest(backward[.._shape.Ends]) <= _highestFloor)
            ScanAbove(floors: [], forward, backward, cancellation);
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Highest(ReadOnlySpan<double> values)
    {
        var highest = double.NegativeInfinity;
        foreach (var value in values)
            highest = double.MaxNative(highest, value);
        return highest;
    }

    /// <remarks>Ends are counted from the first that has a window. End e then has the starts from 0 to e.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScanAbove(double[] floors, Span<double> forward, Span<double> backward, CancellationToken cancellation)
    {
        for (var first = 0; first < _shape.Ends; first += Group)
        {
            cancellation.ThrowIfCancellationRequested();
            var (lane, count) = (first / Group % TLane.Count, Math.Min(Group, _shape.Ends - first));
            if (lane == 0)
                Bound(first);
            _best.Numbers.Fill(double.NegativeInfinity);
            if (floors.Length > 0)
                floors.AsSpan(first, count).CopyTo(_best.Numbers);
            SearchGroup(first, count, _bounds.Numbers[lane..]);
            _fromFirst.Numbers[..count].CopyTo(forward[first..]);
            _best.Numbers[..count].CopyTo(backward[first..]);
        }
    }

    /// <summary>The likeliest blocks come first, since what they give rules out most of the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SearchGroup(int first, int count, ReadOnlySpan<double> bounds)
    {
        var (blocks, last) = (((first + count - 1) / Block) + 1, first + count - 1);
        var (chosen, likeliest, highest) = (0, -1, Lowest(count));
        for (var block = 0; block < blocks; block++)
        {
            if (bounds[block * TLane.Count] is var bound && double.IsNaN(bound))
                chosen = Choose(block, last, chosen);
            else if (bound > highest)
                (likeliest, highest) = (block, bound);
        }

        Search(first, likeliest < 0 ? chosen : Choose(likeliest, last, chosen), isFirstPass: true);
        var lowest = Lowest(count);
        if (highest <= lowest)
            return;
        chosen = 0;
        for (var block = 0; block < blocks; block++)
        {
            if (bounds[block * TLane.Count] > lowest && block != likeliest)
                chosen = Choose(block, last, chosen);
        }

        Search(first, chosen, isFirstPass: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Choose(int block, int lastStart, int chosen)
    {
        for (var start = block * Block; start <= Math.Min(_lastStarts[block], lastStart); start++)
            _chosen[chosen++] = start;
        return chosen;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Lowest(int count)
    {
        var lowest = double.PositiveInfinity;
        foreach (var value in _best.Numbers[..count])
            lowest = double.MinNative(lowest, value);
        return lowest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Search(int first, int chosen, bool isFirstPass)
    {
        Span<TLane> best = _best.Span, fromFirst = _fromFirst.Span;
        for (var vector = 0; vector < best.Length; vector++)
        {
            _windows.SetEnds(_shape.Window + first + (vector * TLane.Count), step: 1);
            if (isFirstPass)
                fromFirst[vector] = _windows.Largest([0], TLane.Of(double.NegativeInfinity));
            best[vector] = _windows.Largest(_chosen.AsSpan(0, chosen), TLane.AtLeast(best[vector], fromFirst[vector]));
        }
    }

    /// <summary>Fills the bounds of as many groups as there are lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Bound(int first)
    {
        var blocks = Math.Min(_firstStarts.Length, ((first + (Group * TLane.Count) - 1) / Block) + 1);
        Span<TLane> squares = _windows.Squares, cross = _windows.Cross;
        Span<TLane> changes = _windows.Changes, freedoms = _windows.Freedoms;
        for (var done = 0; done < blocks; done += _inner.Length)
        {
            var bounds = _bounds.Span.Slice(done, Math.Min(_inner.Length, blocks - done));
            _windows.SetEnds(_shape.Window + first, step: Group);
            _windows.Fit(_lastStarts.AsSpan(done, bounds.Length));
            for (var k = 0; k < bounds.Length; k++)
                _inner[k] = new(squares[k], cross[k], changes[k], freedoms[k]);
            _windows.SetEnds(_shape.Window + first + Group - 1, step: Group);
            _windows.Fit(_firstStarts.AsSpan(done, bounds.Length));
            for (var k = 0; k < bounds.Length; k++)
                bounds[k] = _inner[k].BoundWith(squares[k], cross[k], changes[k], freedoms[k]);
        }
    }

    private readonly record struct Inner(TLane Squares, TLane Cross, TLane Changes, TLane Freedom)
    {
        /// <summary>t |t| at most, given the outer window.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLane BoundWith(TLane squares, TLane cross, TLane changes, TLane freedom)
        {
            TLane widened = TLane.Of(1 + Margin), zero = TLane.Of(0), slack = squares * changes * TLane.Of(Margin);
            var reach = TLane.Sqrt(((squares * widened) - Squares) * ((changes * widened) - Changes));
            var most = (Cross + cross + reach) * TLane.Of(0.5);
            var least = (Squares * Changes) - (Cross * Cross) - slack;
            var largest = (squares * changes) - (cross * cross) + slack;
            var isNegative = TLane.Less(most, zero);
            var scale = TLane.Select(isNegative, Freedom, freedom) / TLane.Select(isNegative, largest, least);
            return (most * TLane.Abs(most) * scale) | TLane.LessOrEqual(least, zero);
        }
    }
}

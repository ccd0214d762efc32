using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>Any lag, for simulated walks whose steps are of a like size. It eliminates the lags from moments that are differences of prefix sums.</summary>
/// <remarks>Lanes are neighbouring starts. The columns are the lags, the level and the change, and each step runs over a whole tile of starts.</remarks>
internal sealed class LaggedAdfWindows<TLane> : IAdfWindows
    where TLane : unmanaged, ILane<TLane>
{
    private const int Tile = 128;

    private readonly AdfShape _shape;
    private readonly int _columns;
    private readonly int _rows;

    /// <summary>For i ≤ j, the prefix sums of column i times column j. The last column is the constant.</summary>
    private readonly AlignedLanes<TLane>[,] _prefixes;

    /// <summary>The same for one tile of windows, centred.</summary>
    private readonly AlignedLanes<TLane>[,] _moments;

    private readonly AlignedLanes<TLane> _factors = new(Tile);
    private readonly AlignedLanes<TLane> _reciprocals = new(Tile);

    /// <summary>From the most rows down; NaN for too few.</summary>
    private readonly double[] _inverses;

    private readonly double[] _freedoms;

    public LaggedAdfWindows(AdfShape shape)
    {
        (_shape, _columns, _rows) = (shape, shape.Lag + 2, shape.Length - 1 - shape.Lag);
        (_prefixes, _moments) = (new AlignedLanes<TLane>[_columns, _columns + 1], new AlignedLanes<TLane>[_columns, _columns + 1]);
        for (var i = 0; i < _columns; i++)
        {
            for (var j = i; j <= _columns; j++)
                (_prefixes[i, j], _moments[i, j]) = (new((_rows / TLane.Count) + 1), new(Tile));
        }

        var counts = Enumerable.Range(0, _rows + TLane.Count).Select(fewer => _rows - fewer);
        (_inverses, _freedoms) = ([.. counts.Select(rows => rows < shape.Window ? double.NaN : 1.0 / rows)],
            [.. counts.Select(rows => (double)rows - _columns)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Scan(ReadOnlySpan<double> y, Span<double> forward, Span<double> backward, CancellationToken cancellation)
    {
        Prepare(y);
        for (var end = _shape.Window; end <= _rows; end++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (vectors, best) = (((end - _shape.Window) / TLane.Count) + 1, TLane.Of(double.NegativeInfinity));
            for (var first = 0; first < vectors; first += Tile)
            {
                var count = Math.Min(Tile, vectors - first);
                ReadOnlySpan<TLane> ByStart(double[] table) => MemoryMarshal.Cast<double, TLane>(table.AsSpan(_rows - end + (first * TLane.Count)))[..count];
                if (_shape.Lag == 1)
                {
                    best = LargestWithOneLag(best, end, first, ByStart(_inverses), ByStart(_freedoms));
                }
                else
                {
                    Centre(end, first, ByStart(_inverses));
                    EliminateLags(count);
                    best = Largest(best, ByStart(_freedoms));
                }

                if (first == 0)
                    forward[end - _shape.Window] = _factors.Span[0][0];
            }

            backward[end - _shape.Window] = best[0];
            for (var lane = 1; lane < TLane.Count; lane++)
                backward[end - _shape.Window] = Math.Max(backward[end - _shape.Window], best[lane]);
        }

        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SubtractProduct(Span<TLane> target, ReadOnlySpan<TLane> minusFactors, ReadOnlySpan<TLane> source)
    {
        target = target[..minusFactors.Length];
        source = source[..minusFactors.Length];
        for (var k = 0; k < minusFactors.Length; k++)
            target[k] = TLane.MultiplyAdd(minusFactors[k], source[k], target[k]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare(ReadOnlySpan<double> y)
    {
        Span<double> row = stackalloc double[_columns + 1];
        for (var t = _shape.Lag + 1; t < y.Length; t++)
        {
            for (var lag = 1; lag <= _shape.Lag; lag++)
                row[lag - 1] = y[t - lag] - y[t - lag - 1];
            (row[^3], row[^2], row[^1]) = (y[t - 1] - y[y.Length / 2], y[t] - y[t - 1], 1);
            for (var i = 0; i < _columns; i++)
            {
                for (var j = i; j <= _columns; j++)
                {
                    var sums = _prefixes[i, j].Numbers;
                    sums[t - _shape.Lag] = sums[t - _shape.Lag - 1] + (row[i] * row[j]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Centre(int end, int first, ReadOnlySpan<TLane> inverses)
    {
        var minusMeans = _factors.Span[..inverses.Length];
        for (var i = _columns - 1; i >= 0; i--)
        {
            var atEnd = TLane.Of(_prefixes[i, _columns].Numbers[end]);
            Span<TLane> atStart = _prefixes[i, _columns].Span.Slice(first, inverses.Length), sums = _moments[i, _columns].Span[..inverses.Length];
            for (var k = 0; k < inverses.Length; k++)
                (sums[k], minusMeans[k]) = (atEnd - atStart[k], (atStart[k] - atEnd) * inverses[k]);
            for (var j = i; j < _columns; j++)
            {
                atEnd = TLane.Of(_prefixes[i, j].Numbers[end]);
                atStart = _prefixes[i, j].Span.Slice(first, inverses.Length);
                Span<TLane> others = _moments[j, _columns].Span[..inverses.Length], products = _moments[i, j].Span[..inverses.Length];
                for (var k = 0; k < inverses.Length; k++)
                    products[k] = TLane.MultiplyAdd(minusMeans[k], others[k], atEnd - atStart[k]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EliminateLags(int count)
    {
        Span<TLane> factors = _factors.Span[..count], reciprocals = _reciprocals.Span[..count];
        for (var lag = 0; lag < _shape.Lag; lag++)
        {
            var pivots = _moments[lag, lag].Span[..count];
            for (var k = 0; k < count; k++)
                reciprocals[k] = TLane.Of(-1) / pivots[k];
            for (var i = lag + 1; i < _columns; i++)
            {
                var cross = _moments[lag, i].Span[..count];
                for (var k = 0; k < count; k++)
                    factors[k] = cross[k] * reciprocals[k];
                for (var j = i; j < _columns; j++)
                    SubtractProduct(_moments[i, j].Span, factors, _moments[lag, j].Span);
            }
        }
    }

    /// <summary>
    /// All three steps in registers, for the commonest lag. With z the lag, x the level and d the change, it too leaves t |t| among the factors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TLane LargestWithOneLag(TLane best, int end, int first, ReadOnlySpan<TLane> inverses, ReadOnlySpan<TLane> freedoms)
    {
        Sums z = new(this, 0, 3, end, first), x = new(this, 1, 3, end, first), d = new(this, 2, 3, end, first);
        Sums zz = new(this, 0, 0, end, first), zx = new(this, 0, 1, end, first), zd = new(this, 0, 2, end, first);
        Sums xx = new(this, 1, 1, end, first), xd = new(this, 1, 2, end, first), dd = new(this, 2, 2, end, first);
        var statistics = _factors.Span[..inverses.Length];
        freedoms = freedoms[..inverses.Length];
        for (var k = 0; k < inverses.Length; k++)
        {
            TLane minusInverse = inverses[k] ^ TLane.Of(-0.0), sumZ = z[k], sumX = x[k], sumD = d[k], meanZ = sumZ * minusInverse, meanX = sumX * minusInverse;
            TLane pivot = TLane.MultiplyAdd(meanZ, sumZ, zz[k]), withX = TLane.MultiplyAdd(meanZ, sumX, zx[k]), withD = TLane.MultiplyAdd(meanZ, sumD, zd[k]);

            // Multiplying through by the pivot saves a division, and cancels in the ratio.
            var squares = (pivot * TLane.MultiplyAdd(meanX, sumX, xx[k])) - (withX * withX);
            var cross = (pivot * TLane.MultiplyAdd(meanX, sumD, xd[k])) - (withX * withD);
            var changes = (pivot * TLane.MultiplyAdd(sumD * minusInverse, sumD, dd[k])) - (withD * withD);
            var signedSquare = cross * TLane.Abs(cross);
            best = TLane.AtLeast(best, statistics[k] = signedSquare * freedoms[k] / ((squares * changes) - TLane.Abs(signedSquare)));
        }

        return best;
    }

    /// <summary>It leaves each window's t |t| among the factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TLane Largest(TLane best, ReadOnlySpan<TLane> freedoms)
    {
        var (level, change, count) = (_columns - 2, _columns - 1, freedoms.Length);
        Span<TLane> squares = _moments[level, level].Span[..count], cross = _moments[level, change].Span[..count];
        Span<TLane> changes = _moments[change, change].Span[..count], statistics = _factors.Span[..count];
        for (var k = 0; k < freedoms.Length; k++)
        {
            var signedSquare = cross[k] * TLane.Abs(cross[k]);
            best = TLane.AtLeast(best, statistics[k] = signedSquare * freedoms[k] / ((squares[k] * changes[k]) - TLane.Abs(signedSquare)));
        }

        return best;
    }

    /// <summary>One product's sums over the windows from a tile of starts to one end. Starts lie before the end, so none is out of bounds.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Sums(LaggedAdfWindows<TLane> owner, int i, int j, int end, int first)
    {
        private readonly ref TLane _atStart = ref owner._prefixes[i, j].Span[first];
        private readonly TLane _atEnd = TLane.Of(owner._prefixes[i, j].Numbers[end]);

        public TLane this[int vector]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => _atEnd - Unsafe.Add(ref _atStart, vector);
        }
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>
/// ADF regressions with lags on windows of one walk, from differences of prefix sums. Lanes are ends, and each step runs
/// over a whole tile of starts. The window from start s to end e has the rows after s, up to e.
/// </summary>
/// <remarks>The columns are the lags, the level x, the change d and the constant.</remarks>
internal sealed class LaggedRegressions<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>The most starts at a time.</summary>
    public const int Tile = 64;

    private readonly AdfShape _shape;
    private readonly int _constant, _terms, _rows;

    /// <summary>For each row, the sums up to it of each <see cref="Term"/>.</summary>
    private readonly double[] _prefixes;

    /// <summary>Those sums at the ends, and after them the ends themselves.</summary>
    private readonly AlignedLanes<TLane> _atEnds;

    /// <summary>A tile for each term.</summary>
    private readonly AlignedLanes<TLane> _moments;

    private readonly AlignedLanes<TLane> _factors = new(Tile), _reciprocals = new(Tile), _freedoms = new(Tile);

    public LaggedRegressions(AdfShape shape)
    {
        (_shape, _constant, _rows) = (shape, shape.Lag + 2, shape.Length - 1 - shape.Lag);
        _terms = Term(_constant - 1, _constant) + 1;
        (_prefixes, _atEnds, _moments) = (new double[(_rows + 1) * _terms], new(_terms + 1), new(_terms * Tile));
    }

    /// <summary>For each start, Σx² net of the lags and the constant. NaN where the window is too short.</summary>
    public Span<TLane> Squares => Moments(_constant - 2, _constant - 2);

    /// <summary>Σxd, likewise.</summary>
    public Span<TLane> Cross => Moments(_constant - 2, _constant - 1);

    /// <summary>Σd², likewise.</summary>
    public Span<TLane> Changes => Moments(_constant - 1, _constant - 1);

    /// <summary>Rows less regressors.</summary>
    public Span<TLane> Freedoms => _freedoms.Span;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> y)
    {
        Span<double> row = stackalloc double[_constant + 1];
        var (sums, at) = (_prefixes, _terms);
        for (var t = _shape.Lag + 1; t < y.Length; t++)
        {
            for (var lag = 1; lag <= _shape.Lag; lag++)
                row[lag - 1] = y[t - lag] - y[t - lag - 1];
            (row[^3], row[^2], row[^1]) = (y[t - 1] - y[y.Length / 2], y[t] - y[t - 1], 1);
            for (var i = 0; i < _constant; i++)
            {
                for (var j = i; j <= _constant; j++, at++)
                    sums[at] = sums[at - _terms] + (row[i] * row[j]);
            }
        }
    }

    /// <summary>
    /// Lane k gets the end <paramref name="first"/> + k × <paramref name="step"/>, or the last if that is past it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetEnds(int first, int step)
    {
        var atEnds = _atEnds.Numbers;
        for (var lane = 0; lane < TLane.Count; lane++)
        {
            var end = Math.Min(first + (lane * step), _rows);
            var sums = _prefixes.AsSpan(end * _terms, _terms);
            for (var term = 0; term < sums.Length; term++)
                atEnds[(term * TLane.Count) + lane] = sums[term];
            atEnds[(_terms * TLane.Count) + lane] = end;
        }
    }

    /// <summary>Fills <see cref="Squares"/> and the others for a tile of starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(ReadOnlySpan<int> starts)
    {
        FitUpToScale(starts);
        if (_shape.Lag > 1)
            return;
        Span<TLane> pivots = Moments(0, 0), squares = Squares, cross = Cross, changes = Changes;
        for (var k = 0; k < starts.Length; k++)
        {
            var scale = TLane.Of(1) / pivots[k];
            (squares[k], cross[k], changes[k]) = (squares[k] * scale, cross[k] * scale, changes[k] * scale);
        }
    }

    /// <summary>The largest of a floor and of t |t| from each of any number of starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLane Largest(ReadOnlySpan<int> starts, TLane floor)
    {
        Span<TLane> squares = Squares, cross = Cross, changes = Changes, freedoms = Freedoms;
        for (int count; (count = Math.Min(Tile, starts.Length)) > 0; starts = starts[count..])
        {
            FitUpToScale(starts[..count]);
            for (var k = 0; k < count; k++)
            {
                var signedSquare = cross[k] * TLane.Abs(cross[k]);
                floor = TLane.AtLeast(
                    floor, signedSquare * freedoms[k] / ((squares[k] * changes[k]) - TLane.Abs(signedSquare)));
            }
        }

        return floor;
    }

    /// <summary>The place of column i times column j, for i ≤ j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Term(int i, int j) => (i * _constant) - (i * (i - 1) / 2) + j;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<TLane> Moments(int i, int j) => _moments.Span.Slice(Term(i, j) * Tile, Tile);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FitUpToScale(ReadOnlySpan<int> starts)
    {
        Span<TLane> minusInverses = _reciprocals.Span[..starts.Length], freedoms = Freedoms;
        TLane ends = _atEnds.Span[_terms], fewest = TLane.Of(_shape.Window), regressors = TLane.Of(_constant);
        for (var k = 0; k < starts.Length; k++)
        {
            var rows = ends - TLane.Of(starts[k]);
            minusInverses[k] = (TLane.Of(-1) / rows) | TLane.Less(rows, fewest);
            freedoms[k] = rows - regressors;
        }

        if (_shape.Lag == 1)
        {
            EliminateOneLag(starts, minusInverses);
            return;
        }

        Centre(starts, minusInverses);
        EliminateLags(starts.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Centre(ReadOnlySpan<int> starts, ReadOnlySpan<TLane> minusInverses)
    {
        var (prefixes, terms) = (_prefixes, _terms);
        var minusMeans = _factors.Span[..starts.Length];
        for (var i = _constant - 1; i >= 0; i--)
        {
            var term = Term(i, _constant);
            var atEnd = _atEnds.Span[term];
            var sums = Moments(i, _constant)[..starts.Length];
            for (var k = 0; k < starts.Length; k++)
                minusMeans[k] = (sums[k] = atEnd - TLane.Of(prefixes[(starts[k] * terms) + term])) * minusInverses[k];
            for (var j = i; j < _constant; j++)
            {
                atEnd = _atEnds.Span[term = Term(i, j)];
                Span<TLane> others = Moments(j, _constant)[..starts.Length], products = Moments(i, j)[..starts.Length];
                for (var k = 0; k < starts.Length; k++)
                    products[k] = TLane.MultiplyAdd(
                        minusMeans[k], others[k], atEnd - TLane.Of(prefixes[(starts[k] * terms) + term]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EliminateLags(int count)
    {
        Span<TLane> factors = _factors.Span[..count], reciprocals = _reciprocals.Span[..count];
        for (var lag = 0; lag < _shape.Lag; lag++)
        {
            var pivots = Moments(lag, lag)[..count];
            for (var k = 0; k < count; k++)
                reciprocals[k] = TLane.Of(-1) / pivots[k];
            for (var i = lag + 1; i < _constant; i++)
            {
                var cross = Moments(lag, i)[..count];
                for (var k = 0; k < count; k++)
                    factors[k] = cross[k] * reciprocals[k];
                for (var j = i; j < _constant; j++)
                {
                    Span<TLane> source = Moments(lag, j)[..count], target = Moments(i, j)[..count];
                    for (var k = 0; k < count; k++)
                        target[k] = TLane.MultiplyAdd(factors[k], source[k], target[k]);
                }
            }
        }
    }

    /// <summary>
    /// Both steps in registers, for the commonest lag, which is z. It multiplies through by the pivot Σz², which saves a
    /// division and cancels in t.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EliminateOneLag(ReadOnlySpan<int> starts, ReadOnlySpan<TLane> minusInverses)
    {
        const int Zz = 0, Zx = 1, Zd = 2, Z = 3, Xx = 4, Xd = 5, X = 6, Dd = 7, D = 8, Terms = 9;
        Span<TLane> pivots = Moments(0, 0), squares = Squares, cross = Cross, changes = Changes;
        var atEnd = _atEnds.Span[..Terms];
        for (var k = 0; k < starts.Length; k++)
        {
            var atStart = _prefixes.AsSpan(starts[k] * Terms, Terms);
            TLane sumZ = Sum(atEnd, atStart, Z), sumX = Sum(atEnd, atStart, X), sumD = Sum(atEnd, atStart, D);
            TLane meanZ = sumZ * minusInverses[k], meanX = sumX * minusInverses[k], meanD = sumD * minusInverses[k];
            var pivot = pivots[k] = TLane.MultiplyAdd(meanZ, sumZ, Sum(atEnd, atStart, Zz));
            var withX = TLane.MultiplyAdd(meanZ, sumX, Sum(atEnd, atStart, Zx));
            var withD = TLane.MultiplyAdd(meanZ, sumD, Sum(atEnd, atStart, Zd));
            squares[k] = (pivot * TLane.MultiplyAdd(meanX, sumX, Sum(atEnd, atStart, Xx))) - (withX * withX);
            cross[k] = (pivot * TLane.MultiplyAdd(meanX, sumD, Sum(atEnd, atStart, Xd))) - (withX * withD);
            changes[k] = (pivot * TLane.MultiplyAdd(meanD, sumD, Sum(atEnd, atStart, Dd))) - (withD * withD);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TLane Sum(Span<TLane> atEnd, Span<double> atStart, int term) => atEnd[term] - TLane.Of(atStart[term]);
    }
}

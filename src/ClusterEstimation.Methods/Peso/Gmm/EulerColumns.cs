using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>The variables and instruments of the Euler equation (5.1), and their sums of products. One thread uses it at a time.</summary>
/// <remarks>
/// Products lose digits where columns are nearly alike, so the columns span the same spaces without being so: each is taken about its mean, a lag's powers
/// less those of x_t, and y_t less y_{t+1}.
/// </remarks>
internal sealed class EulerColumns
{
    public const int One = 0, X = 1, Next = 2, Change = 3;

    private const int Block = 3, FirstLag = 4;

    private readonly AlignedLanes<Lane256> _values;
    private readonly double[] _products;
    private readonly int _lags, _length, _width, _own;
    private readonly bool _hasPowers;

    /// <param name="length">N, the rows of the sample.</param>
    /// <param name="order">That of the autoregression. There is always one lag among the instruments.</param>
    /// <param name="hasPowers">Whether to make the polynomial set.</param>
    public EulerColumns(int length, int order, bool hasPowers)
    {
        (_lags, _hasPowers) = (Math.Max(order - 1, 1), hasPowers);
        (Rows, Linear) = (length - 1 - _lags, [.. Enumerable.Range(FirstLag, _lags)]);
        Polynomial = [.. Enumerable.Range(FirstLag, hasPowers ? (3 * _lags) + 2 : _lags)];
        (_own, _length) = ((FirstLag + Polynomial.Length + Block - 1) / Block * Block, Sums.FoursFor(Rows));
        (_width, Own) = (_own + 2, [_own, _own + 1]);
        (_values, _products) = (new(_width * _length), new double[_width * _width]);
        Column(One).Fill(1);
    }

    /// <summary>T.</summary>
    public int Rows { get; }

    public int[] Linear { get; }

    public int[] Polynomial { get; }

    /// <summary>The columns of <see cref="SetOwn"/>.</summary>
    public int[] Own { get; }

    public double MeanOfX { get; private set; }

    public double MeanOfNext { get; private set; }

    /// <summary>A sum of products.</summary>
    public double this[int left, int right]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _products[(Math.Max(left, right) * _width) + Math.Min(left, right)];
    }

    public Span<double> Column(int column) => _values.Numbers.Slice(4 * column * _length, Rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> y, ReadOnlySpan<double> x)
    {
        (MeanOfX, MeanOfNext) = (Sums.Mean(x.Slice(_lags, Rows)), Sums.Mean(y[(_lags + 1)..]));
        Subtract(X, x[_lags..], MeanOfX);
        Subtract(Next, y[(_lags + 1)..], MeanOfNext);
        Subtract(Change, y[_lags..], y[(_lags + 1)..]);
        for (var lag = 1; lag <= _lags; lag++)
            Subtract(FirstLag + lag - 1, x[(_lags - lag)..], x[_lags..]);
        for (var lag = 0; _hasPowers && lag <= _lags; lag++)
            WritePowers(lag);
        for (var left = 0; left < _own; left += Block)
            MultiplyBlocks(left);
    }

    /// <summary>Takes one or two more instruments, each of which ends with the sample's last row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetOwn(ReadOnlySpan<double> first, ReadOnlySpan<double> second = default)
    {
        Subtract(_own, first[^(Rows + 1)..], Sums.Mean(first[^(Rows + 1)..]));
        if (!second.IsEmpty)
            Subtract(_own + 1, second[^(Rows + 1)..], Sums.Mean(second[^(Rows + 1)..]));
        for (var own = _own; own <= (second.IsEmpty ? _own : _own + 1); own++)
        {
            // It never meets the other instruments.
            for (var other = 0; other <= own; other = other == Change ? _own : other + 1)
                _products[(own * _width) + other] = Sums.Dot(Fours(own), Fours(other));
        }
    }

    /// <summary>Three columns by three, which reads each once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Multiply(ref Lane256 left, ref Lane256 right, nuint length, Span<double> products, int width)
    {
        Lane256 p00 = Lane256.Of(0), p01 = p00, p02 = p00, p10 = p00, p11 = p00, p12 = p00, p20 = p00, p21 = p00, p22 = p00;
        for (var count = length; count > 0; count--, left = ref Unsafe.Add(ref left, 1), right = ref Unsafe.Add(ref right, 1))
        {
            Lane256 r0 = right, r1 = Unsafe.Add(ref right, length), r2 = Unsafe.Add(ref right, 2 * length), own = left;
            p00 = Lane256.MultiplyAdd(own, r0, p00);
            p01 = Lane256.MultiplyAdd(own, r1, p01);
            p02 = Lane256.MultiplyAdd(own, r2, p02);
            own = Unsafe.Add(ref left, length);
            p10 = Lane256.MultiplyAdd(own, r0, p10);
            p11 = Lane256.MultiplyAdd(own, r1, p11);
            p12 = Lane256.MultiplyAdd(own, r2, p12);
            own = Unsafe.Add(ref left, 2 * length);
            p20 = Lane256.MultiplyAdd(own, r0, p20);
            p21 = Lane256.MultiplyAdd(own, r1, p21);
            p22 = Lane256.MultiplyAdd(own, r2, p22);
        }

        (products[0], products[1], products[2]) = (p00.Total(), p01.Total(), p02.Total());
        (products[width], products[width + 1], products[width + 2]) = (p10.Total(), p11.Total(), p12.Total());
        (products[2 * width], products[(2 * width) + 1], products[(2 * width) + 2]) = (p20.Total(), p21.Total(), p22.Total());
    }

    /// <summary>Three columns by themselves, below the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Square(ref Lane256 columns, nuint length, Span<double> products, int width)
    {
        Lane256 p00 = Lane256.Of(0), p10 = p00, p11 = p00, p20 = p00, p21 = p00, p22 = p00;
        for (var count = length; count > 0; count--, columns = ref Unsafe.Add(ref columns, 1))
        {
            Lane256 c0 = columns, c1 = Unsafe.Add(ref columns, length), c2 = Unsafe.Add(ref columns, 2 * length);
            p00 = Lane256.MultiplyAdd(c0, c0, p00);
            p10 = Lane256.MultiplyAdd(c1, c0, p10);
            p11 = Lane256.MultiplyAdd(c1, c1, p11);
            p20 = Lane256.MultiplyAdd(c2, c0, p20);
            p21 = Lane256.MultiplyAdd(c2, c1, p21);
            p22 = Lane256.MultiplyAdd(c2, c2, p22);
        }

        (products[0], products[width], products[width + 1]) = (p00.Total(), p10.Total(), p11.Total());
        (products[2 * width], products[(2 * width) + 1], products[(2 * width) + 2]) = (p20.Total(), p21.Total(), p22.Total());
    }

    /// <summary>Three columns by all up to them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyBlocks(int left)
    {
        var values = _values.Span;
        for (var right = 0; right < left; right += Block)
            Multiply(ref values[left * _length], ref values[right * _length], (nuint)_length, _products.AsSpan((left * _width) + right), _width);
        Square(ref values[left * _length], (nuint)_length, _products.AsSpan(left * (_width + 1)), _width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lane256> Fours(int column) => _values.Span.Slice(column * _length, _length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(int column, ReadOnlySpan<double> values, double level)
    {
        var from = values[..Rows].Fours();
        var target = Fours(column)[..from.Length];
        for (var i = 0; i < from.Length; i++)
            target[i] = from[i] - Lane256.Of(level);
        var rest = Column(column);
        for (var t = 4 * from.Length; t < rest.Length; t++)
            rest[t] = values[t] - level;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(int column, ReadOnlySpan<double> values, ReadOnlySpan<double> others)
    {
        var from = values[..Rows].Fours();
        var less = others.Fours()[..from.Length];
        var target = Fours(column)[..from.Length];
        for (var i = 0; i < from.Length; i++)
            target[i] = from[i] - less[i];
        var rest = Column(column);
        for (var t = 4 * from.Length; t < rest.Length; t++)
            rest[t] = values[t] - others[t];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePowers(int lag)
    {
        Span<Lane256> x = Fours(X), squares = Fours(FirstLag + _lags + (2 * lag))[..x.Length], cubes = Fours(FirstLag + _lags + (2 * lag) + 1)[..x.Length];
        var gaps = (lag == 0 ? x : Fours(FirstLag + lag - 1))[..x.Length];
        var isLag = Lane256.Of(Math.Min(lag, 1));
        for (var i = 0; i < x.Length; i++)
        {
            // With g = x₋ − x: x₋² − x² = g (g + 2x), and x₋³ − x³ = g (g² + 3x (g + x)). For the powers of x itself, g is x and x is 0.
            Lane256 gap = gaps[i], now = isLag * x[i];
            squares[i] = gap * (gap + now + now);
            cubes[i] = gap * Lane256.MultiplyAdd(Lane256.Of(3) * now, gap + now, gap * gap);
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>An observation x, and the sums of x, x², x d and d² over the rows before it, where d is the change that follows x.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Prefix<TLane>(TLane level, TLane sum, TLane squares, TLane cross, TLane changes)
    where TLane : unmanaged, ILane<TLane>
{
    public readonly TLane Level = level, Sum = sum, Squares = squares, Cross = cross, Changes = changes;

    /// <summary>t |t| = (r − 2) Σxd |Σxd|/V over the r rows from a start to here, with centred sums.</summary>
    /// <param name="start">The window's first row.</param>
    /// <param name="inverse">1/r.</param>
    /// <param name="freedom">r − 2.</param>
    /// <param name="mean">x̄.</param>
    /// <param name="volume">V = Σx² Σd² − (Σxd)², which never falls as a window grows.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLane Statistic(in Prefix<TLane> start, TLane inverse, TLane freedom, out TLane mean, out TLane volume)
    {
        TLane total = Sum - start.Sum, fall = start.Level - Level;
        mean = total * inverse;
        var ofLevels = TLane.MultiplyAdd(mean, total, start.Squares - Squares);
        var ofChanges = TLane.MultiplyAdd(fall * inverse, fall, start.Changes - Changes);
        var ofBoth = TLane.MultiplyAdd(mean, fall, Cross - start.Cross);
        var signedSquare = ofBoth * TLane.Abs(ofBoth);
        volume = (ofLevels * ofChanges) - TLane.Abs(signedSquare);
        return signedSquare * freedom / volume;
    }
}

/// <summary>Prefixes by row. It checks no bounds on reading.</summary>
/// <param name="length">With room for a vector after the last that is read.</param>
internal readonly struct PrefixTable<TLane>(int length)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly double[] _numbers = new double[5 * length];
    private readonly nuint _length = (nuint)length;

    /// <summary>One in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Prefix<TLane> At(int row) =>
        new(TLane.Of(Number(0, row)), TLane.Of(Number(1, row)), TLane.Of(Number(2, row)), TLane.Of(Number(3, row)), TLane.Of(Number(4, row)));

    /// <summary>Neighbours in the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Prefix<TLane> From(int row) => new(Lanes(0, row), Lanes(1, row), Lanes(2, row), Lanes(3, row), Lanes(4, row));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ReadOnlySpan<double> y, double centre)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(y.Length, (int)_length);
        var (table, sum, squares, cross, changes) = (this, 0.0, 0.0, 0.0, 0.0);
        for (var t = 0; t < y.Length; t++)
        {
            var (x, d) = (y[t] - centre, y[Math.Min(t + 1, y.Length - 1)] - y[t]);
            (table.Number(0, t), table.Number(1, t), table.Number(2, t), table.Number(3, t), table.Number(4, t)) = (x, sum, squares, cross, changes);
            (sum, squares, cross, changes) = (sum + x, squares + (x * x), cross + (x * d), changes + (d * d));
        }
    }

    /// <summary>Takes rows of another table that are a step apart, and its last row for any beyond that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(PrefixTable<TLane> all, int step, int last)
    {
        for (nuint field = 0; field < 5; field++)
        {
            for (var row = 0; row < (int)_length; row++)
                Number(field, row) = all.Number(field, Math.Min(row * step, last));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Number(nuint field, int row) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_numbers), (field * _length) + (uint)row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLane Lanes(nuint field, int row) => Unsafe.As<double, TLane>(ref Number(field, row));
}

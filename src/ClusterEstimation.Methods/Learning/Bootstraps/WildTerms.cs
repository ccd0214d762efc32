using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>What each cell adds to the correlation of a and z, at each γ of the grid, in single precision: a term times its period's weight.</summary>
/// <remarks>Both are at most 1, whatever the units. They are apart because a′a is not known until the last period.</remarks>
internal sealed class WildTerms<TLane>(PanelShape shape, double[] z)
    where TLane : unmanaged, ILane<TLane>
{
    private const int Points = PanelKernel.GridPoints, Columns = Points / Singles.Count;

    /// <summary>In strips of <see cref="Strip"/> values of γ, each by cell, so that a sweep writes whole cache lines.</summary>
    private readonly float[] _terms = new float[Points * shape.Count];

    /// <summary>By period and γ.</summary>
    private readonly AlignedLanes<TLane> _norms = new(shape.Periods.Length * Points / TLane.Count);

    private readonly AlignedLanes<Singles> _weights = new(shape.Periods.Length * Columns);

    /// <summary>z′z.</summary>
    public double Total { get; private set; }

    private static int Strip
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Max(TLane.Count, Singles.Count / 2);
    }

    /// <summary>Fills the table with the terms of one of a period's tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Tabulate(int[] cells, int period, SignTable<Singles> table)
    {
        ref var start = ref table.At(0);
        for (var column = 0; column < Columns; column++)
        {
            ref float low = ref _terms[First(column * Singles.Count)], high = ref _terms[First((column * Singles.Count) + (Singles.Count / 2))];
            ref var entries = ref Unsafe.Add(ref start, column);
            var weight = _weights.Span[(period * Columns) + column];
            for (var first = 0; first + 3 < cells.Length; first += 4, entries = ref Unsafe.Add(ref entries, SignTable<Singles>.PerFour))
            {
                SignTable<Singles>.Tabulate(
                    ref entries, Term(ref low, ref high, cells[first]) * weight, Term(ref low, ref high, cells[first + 1]) * weight,
                    Term(ref low, ref high, cells[first + 2]) * weight, Term(ref low, ref high, cells[first + 3]) * weight);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Singles Term(ref float low, ref float high, int cell) =>
            cell < 0 ? default : Singles.Load(ref Unsafe.Add(ref low, (uint)(cell * Strip)), ref Unsafe.Add(ref high, (uint)(cell * Strip)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start()
    {
        var total = 0.0;
        foreach (var value in z)
            total += value * value;
        Total = total;
    }

    /// <summary>Takes a period's forecasts for the points from one on, with their mean and at least their sum of squares about it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Keep(int period, int point, ReadOnlySpan<TLane> beliefs, TLane mean, TLane squares)
    {
        var isThere = TLane.Less(TLane.Of(0), squares);
        var norm = _norms.Span[((period * Points) + point) / TLane.Count] = isThere & TLane.Sqrt(squares);
        var scale = isThere & (TLane.Of(1 / Math.Sqrt(Total)) / norm);
        Narrow(beliefs, z.AsSpan(shape.Starts[period]), mean, scale, ref _terms[First(point) + (shape.Starts[period] * Strip)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Projection[] grid)
    {
        Span<double> norms = _norms.Numbers;
        var weights = MemoryMarshal.Cast<Singles, float>(_weights.Span);
        for (var point = 0; point < Points; point++)
        {
            var scale = grid[point].Squares > 0 ? 1 / Math.Sqrt(grid[point].Squares) : 0;
            for (var at = point; at < norms.Length; at += Points)
                weights[at] = (float)(norms[at] * scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Narrow(ReadOnlySpan<TLane> beliefs, ReadOnlySpan<double> z, TLane mean, TLane scale, ref float term)
    {
        z = z[..beliefs.Length];
        for (var i = 0; i < beliefs.Length; i++, term = ref Unsafe.Add(ref term, Strip))
            TLane.StoreSingles((beliefs[i] - mean) * scale * TLane.Of(z[i]), ref term);
    }

    /// <summary>Where the first cell's term for a point is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int First(int point) => (point / Strip * Strip * shape.Count) + (point % Strip);
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEstimation.Numerics.Summaries;

/// <summary>The edges of a <see cref="BinnedDistribution"/>, with a table that finds a value's bin in a few steps.</summary>
/// <remarks>Bin 2i is open below edge i, and bin 2i + 1 is that edge alone, so that ties stay exact.</remarks>
internal sealed class BinEdges
{
    private const int MostEdges = 4096;
    private const int Cells = 4096;

    /// <summary>The edges that are compared at once. A cell with more is searched.</summary>
    private const int Window = 4;

    /// <summary>Followed by NaNs, which no value reaches.</summary>
    private readonly double[] _edges;

    /// <summary>For each of equal cells between two outer edges, the edges in the cells before it.</summary>
    private readonly ushort[] _before = new ushort[Cells + 1];

    private readonly double _origin, _scale;

    /// <param name="sorted">A pilot sample, whose order statistics are the edges.</param>
    public BinEdges(ReadOnlySpan<double> sorted)
    {
        var edges = new List<double>();
        for (var i = 0; i < MostEdges && !sorted.IsEmpty; i++)
        {
            // Closer in the tails, where a bin is wide for its share.
            var u = i / (MostEdges - 1.0);
            var edge = sorted[(int)Math.Round(u * u * (3 - (2 * u)) * (sorted.Length - 1))];
            if (edges.Count == 0 || edge > edges[^1])
                edges.Add(edge);
        }

        (Count, _edges) = (edges.Count, [.. edges, .. Enumerable.Repeat(double.NaN, Window)]);
        var (low, high) = (_edges[Count / 16], _edges[Count * 15 / 16]);
        (_origin, _scale) = double.IsNormal(Cells / (high - low)) ? (low, Cells / (high - low)) : (0, 1);
        foreach (var edge in edges)
            _before[CellOf(edge) + 1]++;
        for (var cell = 1; cell <= Cells; cell++)
            _before[cell] += _before[cell - 1];
    }

    public int Count { get; }

    public double this[int edge] => _edges[edge];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BinOf(double value)
    {
        var cell = CellOf(value);
        var (first, end) = (_before[cell], _before[cell + 1]);
        if (end - first > Window)
            return Search(value, first, end);

        var (edges, values) = (Vector256.Create(_edges.AsSpan(first, Window)), Vector256.Create(value));
        var passed = Vector256.LessThan(edges, values).ExtractMostSignificantBits() << Window;
        return (2 * first) + (int)uint.PopCount(passed | Vector256.LessThanOrEqual(edges, values).ExtractMostSignificantBits());
    }

    /// <summary>It never falls as the value rises, which is all that <see cref="BinOf"/> needs of its rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CellOf(double value) =>
        double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative((value - _origin) * _scale, 0), Cells - 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Search(double value, int first, int end)
    {
        for (var left = end - first; left > 1; left -= left / 2)
            first += (left / 2) & -(_edges[first + (left / 2)] <= value ? 1 : 0);
        return (2 * first) + (_edges[first] <= value ? 1 : 0) + (_edges[first] < value ? 1 : 0);
    }
}

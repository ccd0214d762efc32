using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The rows of a sample in groups, as an effect or a clustering has them. Every lane has the same.</summary>
internal sealed class Grouping
{
    /// <summary>Where each run of rows in one group ends.</summary>
    private readonly int[] _runEnds;

    private readonly Lazy<int[]> _order;

    private Grouping(int[] levels, int count)
    {
        (Levels, Sizes) = (levels, new int[count]);
        foreach (var level in levels)
            Sizes[level]++;
        _runEnds = [.. Enumerable.Range(1, levels.Length).Where(end => end == levels.Length || levels[end] != levels[end - 1])];
        _order = new(OrderByLevel);
    }

    /// <summary>Each row's group. Groups are numbered in the order in which the rows meet them.</summary>
    public int[] Levels { get; }

    public int[] Sizes { get; }

    public int Count => Sizes.Length;

    /// <summary>The rows, group by group.</summary>
    public int[] Order => _order.Value;

    public static Grouping Of<TLabel>(IEnumerable<TLabel> labels)
        where TLabel : notnull
    {
        var known = new Dictionary<TLabel, int>();
        int[] levels = [.. labels.Select(label => known.TryGetValue(label, out var level) ? level : known[label] = known.Count)];
        return new Grouping(levels, known.Count);
    }

    /// <summary>The cells in which it meets another.</summary>
    public Grouping Cross(Grouping other) => Of(Levels.Zip(other.Levels));

    /// <summary>Whether each of its groups lies within one of the other's.</summary>
    public bool IsNestedIn(Grouping other)
    {
        var homes = new int[Count];
        for (var row = 0; row < Levels.Length; row++)
            homes[Levels[row]] = other.Levels[row];
        return Enumerable.Range(0, Levels.Length).All(row => homes[Levels[row]] == other.Levels[row]);
    }

    /// <summary>Each row of the matrix times the weights, summed by group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Products<TLane>(LaneMatrix<TLane> values, ReadOnlySpan<TLane> weights)
        where TLane : unmanaged, ILane<TLane>
    {
        var sums = values.Workspace.Zeros(values.Rows, Count);
        for (var row = 0; row < values.Rows; row++)
        {
            ReadOnlySpan<TLane> own = values.Row(row);
            var to = sums.Row(row);
            var start = 0;
            foreach (var end in _runEnds)
            {
                to[Levels[start]] += end - start == 1
                    ? own[start] * weights[start]
                    : InnerProducts<TLane>.Dot(own[start..end], weights[start..end]);
                start = end;
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum<TLane>(ReadOnlySpan<TLane> values, Span<TLane> sums)
        where TLane : unmanaged, ILane<TLane>
    {
        sums.Clear();
        var start = 0;
        foreach (var end in _runEnds)
        {
            var sum = sums[Levels[start]];
            foreach (var value in values[start..end])
                sum += value;
            sums[Levels[start]] = sum;
            start = end;
        }
    }

    /// <summary>The matrix with its columns in <see cref="Order"/>, which may be the matrix itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Gathered<TLane>(LaneMatrix<TLane> values)
        where TLane : unmanaged, ILane<TLane>
    {
        if (_runEnds.Length == Count)
            return values;
        var (gathered, order) = (values.Workspace.Take(values.Rows, values.Columns), Order);
        for (var row = 0; row < values.Rows; row++)
        {
            Span<TLane> from = values.Row(row), to = gathered.Row(row);
            for (var i = 0; i < to.Length; i++)
                to[i] = from[order[i]];
        }

        return gathered;
    }

    private int[] OrderByLevel()
    {
        var (next, order) = (new int[Count], new int[Levels.Length]);
        for (var level = 1; level < Count; level++)
            next[level] = next[level - 1] + Sizes[level - 1];
        for (var row = 0; row < Levels.Length; row++)
            order[next[Levels[row]]++] = row;
        return order;
    }
}

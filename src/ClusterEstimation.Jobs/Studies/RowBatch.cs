using System.Runtime.CompilerServices;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>The rows of some replications, slot by slot, since tallying many values of one slot at once is far quicker.</summary>
internal sealed class RowBatch(int width)
{
    private const int Capacity = 512;

    /// <summary>A little more than the capacity, so that the slots of one row do not crowd one line of the cache.</summary>
    private const int Stride = Capacity + 8;

    private readonly double[] _numbers = new double[width * Stride];
    private readonly bool[] _hasGaps = new bool[width];
    private readonly double[] _present = new double[Capacity];
    private readonly double[] _distances = new double[Capacity];

    public int Count { get; private set; }

    public bool IsFull => Count == Capacity;

    public ReadOnlySpan<double> this[int slot] => _numbers.AsSpan(slot * Stride, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double[] row)
    {
        var (numbers, at) = (_numbers, Count++);
        for (var slot = 0; slot < row.Length; slot++, at += Stride)
        {
            if (double.IsNaN(numbers[at] = row[slot]))
                _hasGaps[slot] = true;
        }
    }

    public void Clear()
    {
        Count = 0;
        Array.Clear(_hasGaps);
    }

    /// <summary>A slot's values that are not NaN. The next call may overwrite them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Present(int slot)
    {
        if (!_hasGaps[slot])
            return this[slot];
        var count = 0;
        foreach (var value in this[slot])
        {
            if (!double.IsNaN(value))
                _present[count++] = value;
        }

        return _present.AsSpan(0, count);
    }

    /// <summary>The next call overwrites them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Distances(ReadOnlySpan<double> values, double from)
    {
        var distances = _distances.AsSpan(0, values.Length);
        for (var i = 0; i < distances.Length; i++)
            distances[i] = Math.Abs(values[i] - from);
        return distances;
    }

    /// <summary>The rows that have NaN in any of these slots, of which −1 is none.</summary>
    public int Lacking(ReadOnlySpan<int> slots)
    {
        Span<bool> lacks = stackalloc bool[Count];
        foreach (var slot in slots)
        {
            for (var row = 0; slot >= 0 && _hasGaps[slot] && row < Count; row++)
                lacks[row] |= double.IsNaN(_numbers[(slot * Stride) + row]);
        }

        return lacks.Count(true);
    }
}

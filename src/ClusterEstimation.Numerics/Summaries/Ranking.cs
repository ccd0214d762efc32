using System.Buffers;
using System.Runtime.CompilerServices;

namespace ClusterEstimation.Numerics.Summaries;

/// <summary>A radix sort, since comparing sorts took a fifth of the time of a study with cheap replications.</summary>
internal static class Ranking
{
    private const int DigitBits = 11, Digits = 3, Radix = 1 << DigitBits;

    /// <summary>The bits of an entry below the leading ones of its value, which hold its index.</summary>
    private const int IndexBits = 64 - (Digits * DigitBits);

    private const ulong IndexMask = (1UL << IndexBits) - 1;

    /// <summary>The indices of the values from least to greatest, with NaN first and equal ones in their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Order(ReadOnlySpan<double> values)
    {
        var rented = ArrayPool<ulong>.Shared.Rent(2 * values.Length);
        Span<ulong> entries = rented.AsSpan(0, values.Length), spare = rented.AsSpan(values.Length, values.Length);
        for (var i = 0; i < values.Length; i++)
            entries[i] = (Key(values[i]) & ~IndexMask) | (uint)i;
        Sort(entries, spare);

        var order = new int[values.Length];
        for (int first = 0, end; first < order.Length; first = end)
        {
            for (end = first + 1; end < order.Length && (entries[end] ^ entries[first]) <= IndexMask;)
                end++;

            // Those that share their leading bits are told apart by the rest.
            if (end - first > 1)
            {
                foreach (ref var entry in entries[first..end])
                    entry = ((Key(values[(int)(entry & IndexMask)]) & IndexMask) << IndexBits) | (entry & IndexMask);
                entries[first..end].Sort();
            }

            for (var i = first; i < end; i++)
                order[i] = (int)(entries[i] & IndexMask);
        }

        ArrayPool<ulong>.Shared.Return(rented);
        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sort(Span<double> values)
    {
        var (order, copy) = (Order(values), ArrayPool<double>.Shared.Rent(values.Length));
        values.CopyTo(copy);
        for (var i = 0; i < values.Length; i++)
            values[i] = copy[order[i]];
        ArrayPool<double>.Shared.Return(copy);
    }

    /// <summary>Bits that sort as the value does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Key(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return double.IsNaN(value) ? 0 : (ulong)(bits ^ ((bits >> 63) | long.MinValue));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<ulong> entries, Span<ulong> spare)
    {
        Span<int> places = stackalloc int[Radix];
        Span<ulong> from = entries, to = spare;
        for (var shift = IndexBits; shift < 64; shift += DigitBits)
        {
            places.Clear();
            foreach (var entry in from)
                places[(int)(entry >> shift) & (Radix - 1)]++;
            for (int digit = 0, total = 0; digit < Radix; digit++)
                (places[digit], total) = (total, total + places[digit]);
            foreach (var entry in from)
                to[places[(int)(entry >> shift) & (Radix - 1)]++] = entry;
            var sorted = to;
            to = from;
            from = sorted;
        }

        from.CopyTo(entries);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>For each draw a word, whose bits from the first on are signs. A set bit flips its cell. Words follow, up to a multiple of 8.</summary>
internal readonly ref struct Signs(ReadOnlySpan<ulong> words, int firstBit)
{
    public ReadOnlySpan<ulong> Words { get; } = words;

    public int FirstBit { get; } = firstBit;

    /// <summary>Adds the sum of ±z over a tile's cells, with a draw in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void AddSums<TLane>(int[] cells, double[] z, Span<TLane> sums)
        where TLane : unmanaged, ILane<TLane>
    {
        ref var words = ref Unsafe.As<ulong, TLane>(ref MemoryMarshal.GetReference(Words));
        var sign = TLane.Of(-0.0);
        sums = sums[..((Words.Length + TLane.Count - 1) / TLane.Count)];
        for (var first = 0; first + 3 < cells.Length; first += 4)
        {
            TLane a = Value(z, cells[first]), b = Value(z, cells[first + 1]), c = Value(z, cells[first + 2]), d = Value(z, cells[first + 3]);
            for (var (i, shift) = (0, 60 - FirstBit - first); i < sums.Length; i++)
            {
                TLane fourth = TLane.ShiftBitsLeft(Unsafe.Add(ref words, i), shift), third = TLane.AddBits(fourth, fourth);
                TLane second = TLane.AddBits(third, third), own = TLane.AddBits(second, second);
                sums[i] += (a ^ (own & sign)) + (b ^ (second & sign)) + ((c ^ (third & sign)) + (d ^ (fourth & sign)));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TLane Value(double[] z, int cell) => TLane.Of((uint)cell < (uint)z.Length ? z[cell] : 0);
    }
}

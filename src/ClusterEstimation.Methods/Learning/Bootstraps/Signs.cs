using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>For each draw a word, whose bits from the first on are signs. A set bit flips its cell. Words follow, up to a multiple of 8.</summary>
internal readonly ref struct Signs(ReadOnlySpan<ulong> words, int firstBit)
{
    public ReadOnlySpan<ulong> Words { get; } = words;

    public int FirstBit { get; } = firstBit;

    /// <summary>Adds the sum of ±z times a scale over a tile's cells, in single precision. Each draw picks one of the eight sums of three cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void AddRoughSums(int[] cells, double[] z, double scale, Span<Vector256<float>> sums)
    {
        Span<Vector256<float>> threes = stackalloc Vector256<float>[(SignTiles.Size + 2) / 3];
        threes = threes[..((cells.Length + 2) / 3)];
        for (var i = 0; i < threes.Length; i++)
        {
            threes[i] = (Vector256.Create(1f, -1, 1, -1, 1, -1, 1, -1) * Value(3 * i)) + (Vector256.Create(1f, 1, -1, -1, 1, 1, -1, -1) * Value((3 * i) + 1))
                + (Vector256.Create(1f, 1, 1, 1, -1, -1, -1, -1) * Value((3 * i) + 2));
        }

        ref var words = ref MemoryMarshal.GetReference(Words);
        for (var draw = 0; draw < Words.Length; draw += 8)
        {
            var bits = Vector256.Narrow(Vector256.LoadUnsafe(ref words, (nuint)draw) >> FirstBit, Vector256.LoadUnsafe(ref words, (nuint)draw + 4) >> FirstBit);
            var sum = sums[draw / 8];
            foreach (var three in threes)
                (sum, bits) = (sum + Vector256.ShuffleNative(three, bits.AsInt32() & Vector256.Create(7)), bits >> 3);
            sums[draw / 8] = sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        float Value(int place) => place < cells.Length && cells[place] >= 0 ? (float)(scale * z[cells[place]]) : 0;
    }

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

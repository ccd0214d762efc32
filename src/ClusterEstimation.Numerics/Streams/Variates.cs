using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>Turns random words into variates in place, one for one.</summary>
internal interface IVariate
{
    static abstract void FromWords<TLane>(Span<TLane> words)
        where TLane : unmanaged, ILane<TLane>;
}

/// <summary>Uniform on the midpoints of 2^52 equal parts of (0, 1), so never 0 or 1.</summary>
internal readonly struct Uniform : IVariate
{
    private const double JustBelowOne = 1 - (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FromWords<TLane>(Span<TLane> words)
        where TLane : unmanaged, ILane<TLane>
    {
        foreach (ref var word in words)
            word = FromWord(word);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane FromWord<TLane>(TLane word)
        where TLane : unmanaged, ILane<TLane> =>
        (TLane.ShiftBitsRight(word, 12) | TLane.Of(1)) - TLane.Of(JustBelowOne);
}

/// <summary>Standard normal by Box and Muller's transform, which rejects nothing and so keeps lanes in step. |z| ≤ 8.58.</summary>
internal readonly struct Normal : IVariate
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FromWords<TLane>(Span<TLane> words)
        where TLane : unmanaged, ILane<TLane>
    {
        // In two short loops, the CPU overlaps more of their long chains.
        ref var start = ref MemoryMarshal.GetReference(words);
        ref var end = ref Unsafe.Add(ref start, words.Length & ~1);
        for (ref var pair = ref start; Unsafe.IsAddressLessThan(ref pair, ref end); pair = ref Unsafe.Add(ref pair, 2))
            pair = LaneMath.LogOfNormal(Uniform.FromWord(pair), TLane.Of(0));
        for (ref var pair = ref start; Unsafe.IsAddressLessThan(ref pair, ref end); pair = ref Unsafe.Add(ref pair, 2))
        {
            var radius = TLane.Sqrt(pair * TLane.Of(-2));

            // The top 52 bits give an angle within 45° of one half-axis, and the two lowest bits choose among the four.
            var angle = Unsafe.Add(ref pair, 1);
            LaneMath.SinCosOfRightAngles(Uniform.FromWord(angle) - TLane.Of(0.5), out var sin, out var cos);
            var along = (radius * cos) ^ TLane.ShiftBitsLeft(angle, 63);
            var across = radius * sin;
            var swap = TLane.Less(TLane.Of(1) | (TLane.ShiftBitsLeft(angle, 62) & TLane.Of(-0.0)), TLane.Of(0)) & (along ^ across);
            pair = along ^ swap;
            Unsafe.Add(ref pair, 1) = across ^ swap;
        }
    }
}

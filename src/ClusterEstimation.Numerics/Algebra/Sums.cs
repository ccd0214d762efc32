using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Arithmetic along a series. It always takes four numbers at a time, whatever the CPU, so that the order of a sum is the same everywhere.</summary>
internal static class Sums
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Lane256 parts) => parts[0] + parts[1] + (parts[2] + parts[3]);

    /// <summary>The whole vectors of a series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Lane256> Fours(this ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Lane256>(values);

    /// <summary>The vectors that hold so many numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FoursFor(int count) => (count + 3) / 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<double> values)
    {
        var (even, odd, rest) = (Lane256.Of(0), Lane256.Of(0), 0.0);
        ref var four = ref MemoryMarshal.GetReference(values.Fours());
        for (var pairs = values.Length / 8; pairs > 0; pairs--, four = ref Unsafe.Add(ref four, 2))
        {
            even = Lane256.Add(even, ref four, 0);
            odd = Lane256.Add(odd, ref four, 1);
        }

        foreach (var value in values[(values.Length / 8 * 8)..])
            rest += value;
        return ((even + odd).Total() + rest) / values.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<Lane256> left, ReadOnlySpan<Lane256> right)
    {
        right = right[..left.Length];
        var even = left.Length % 2 == 1 ? left[^1] * right[^1] : Lane256.Of(0);
        var odd = Lane256.Of(0);
        ref Lane256 a = ref MemoryMarshal.GetReference(left), b = ref MemoryMarshal.GetReference(right);
        for (var pairs = left.Length / 2; pairs > 0; pairs--, a = ref Unsafe.Add(ref a, 2), b = ref Unsafe.Add(ref b, 2))
        {
            even = Lane256.MultiplyAdd(a, b, even);
            odd = Lane256.MultiplyAdd(Unsafe.Add(ref a, 1), Unsafe.Add(ref b, 1), odd);
        }

        return (even + odd).Total();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<Lane256> target, double factor, ReadOnlySpan<Lane256> source)
    {
        source = source[..target.Length];
        for (var i = 0; i < target.Length; i++)
            target[i] = Lane256.MultiplyAdd(Lane256.Of(factor), source[i], target[i]);
    }

    /// <summary>
    /// <see cref="AddMultiple"/> and then the target's <see cref="Dot"/> with another or itself, in one pass.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AddMultipleThenDot(
        Span<Lane256> target, double factor, ReadOnlySpan<Lane256> source, ReadOnlySpan<Lane256> other)
    {
        source = source[..target.Length];
        other = other[..target.Length];
        Lane256 factors = Lane256.Of(factor), even = Lane256.Of(0), odd = even;
        if (target.Length % 2 == 1)
        {
            target[^1] = Lane256.MultiplyAdd(factors, source[^1], target[^1]);
            even = target[^1] * other[^1];
        }

        for (var i = 0; i + 1 < target.Length; i += 2)
        {
            var first = target[i] = Lane256.MultiplyAdd(factors, source[i], target[i]);
            var second = target[i + 1] = Lane256.MultiplyAdd(factors, source[i + 1], target[i + 1]);
            even = Lane256.MultiplyAdd(first, other[i], even);
            odd = Lane256.MultiplyAdd(second, other[i + 1], odd);
        }

        return (even + odd).Total();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<Lane256> target, double factor)
    {
        foreach (ref var four in target)
            four *= Lane256.Of(factor);
    }
}

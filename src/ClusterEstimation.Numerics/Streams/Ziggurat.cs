using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>A supply of random words for one variate, of which a rejection sampler takes as many as it needs.</summary>
internal interface IWords
{
    ulong Next();
}

/// <summary>Standard normals by Marsaglia and Tsang's (2000) ziggurat, with 2,048 layers of equal area.</summary>
/// <remarks>
/// A word's top 52 bits are the distance along a layer, the next its sign, and its lowest 11 the layer, so no
/// bit serves twice (Doornik 2005). One word is enough for 99.8% of the variates.
/// </remarks>
internal static class Ziggurat
{
    public const int Layers = 2048;

    /// <summary>Where the tail begins.</summary>
    public const double Edge = 4.216370409511897;

    /// <summary>Of each layer, under exp(−x²/2).</summary>
    public const double Area = 0.0006126065176240461;

    /// <summary>Between these layers, the curve is nowhere further from a chord than this share of the layer's height.</summary>
    public const int ThinFrom = 8, ThinTo = Layers - 4;

    public const double ChordGap = 0.02;

    private const int SignShift = 52;
    private const ulong Sign = 1UL << 63;

    /// <summary>From the bottom layer, whose width stands for the tail too, to 0 above the top one.</summary>
    public static double[] Widths { get; } = MakeWidths();

    private static double[] Heights { get; } = Array.ConvertAll(Widths, Curve);

    /// <summary>Replaces four words by their variates. It needs AVX2, and checks no bounds.</summary>
    /// <param name="words">The first of them.</param>
    /// <param name="widths">The start of <see cref="Widths"/>.</param>
    /// <returns>A bit for each that needed more words, and is now wrong.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ConvertFour(ref ulong words, ref double widths)
    {
        // Each load gets a layer's width and that of the next, which is quicker than two gathers.
        var even = Vector256.Create(WidthsOf(words, ref widths), WidthsOf(Unsafe.Add(ref words, 2), ref widths));
        var odd = Vector256.Create(WidthsOf(Unsafe.Add(ref words, 1), ref widths), WidthsOf(Unsafe.Add(ref words, 3), ref widths));
        var (own, next) = (Avx.UnpackLow(even, odd), Avx.UnpackHigh(even, odd));

        var bits = Vector256.LoadUnsafe(ref words);
        var x = Fma.MultiplySubtract((bits >>> 12).AsDouble() | Vector256.Create(1.0), own, own);
        (x.AsUInt64() | ((bits << SignShift) & Vector256.Create(Sign))).StoreUnsafe(ref words);
        return Avx.MoveMask(Avx.CompareGreaterThanOrEqual(x, next));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Draw<TWords>(ulong word, ref TWords more)
        where TWords : struct, IWords, allows ref struct
    {
        var widths = Widths;
        var (layer, x) = Place(word, widths);
        return x < widths[layer + 1] ? Signed(x, word) : DrawSlowly(word, ref more);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextUniform<TWords>(ref TWords words)
        where TWords : struct, IWords, allows ref struct => Uniform.FromWord(Lane64.OfBits(words.Next())).Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> WidthsOf(ulong word, ref double widths) =>
        Vector128.LoadUnsafe(ref widths, (nuint)(word & (Layers - 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Layer, double Distance) Place(ulong word, double[] widths)
    {
        var layer = (int)(word & (Layers - 1));
        return (layer, (BitConverter.UInt64BitsToDouble((word >> 12) | BitConverter.DoubleToUInt64Bits(1)) - 1) * widths[layer]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Signed(double x, ulong word) =>
        BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(x) | ((word << SignShift) & Sign));

    /// <summary>The same as <see cref="Draw"/>, for a word that is likely to need more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double DrawSlowly<TWords>(ulong word, ref TWords more)
        where TWords : struct, IWords, allows ref struct
    {
        var (widths, heights) = (Widths, Heights);
        for (; ; word = more.Next())
        {
            var (layer, x) = Place(word, widths);
            if (x < widths[layer + 1])
                return Signed(x, word);
            if (layer == 0)
                return Signed(Tail(ref more), word);

            // In a thin layer the curve is within a known gap of its chord, which decides nearly every case.
            var height = NextUniform(ref more);
            var width = widths[layer] - widths[layer + 1];
            var aboveChord = (height * width) - (widths[layer] - x);
            var isNear = Math.Abs(aboveChord) <= ChordGap * width || layer is < ThinFrom or >= ThinTo;
            if (isNear ? heights[layer] + (height * (heights[layer + 1] - heights[layer])) < Curve(x) : aboveChord < 0)
                return Signed(x, word);
        }
    }

    /// <summary>Marsaglia (1964).</summary>
    private static double Tail<TWords>(ref TWords words)
        where TWords : struct, IWords, allows ref struct
    {
        while (true)
        {
            var excess = -PortableMath.Log(NextUniform(ref words)) / Edge;
            if (-2 * PortableMath.Log(NextUniform(ref words)) > excess * excess)
                return Edge + excess;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Curve(double x) => LaneMath.ExpOfModerate(Lane128.Of(-0.5 * x * x))[0];

    private static double[] MakeWidths()
    {
        var widths = new double[Layers + 1];
        (widths[0], widths[1]) = (Area / Curve(Edge), Edge);
        for (var layer = 1; layer < Layers - 1; layer++)
            widths[layer + 1] = Math.Sqrt(-2 * PortableMath.Log((Area / widths[layer]) + Curve(widths[layer])));
        return widths;
    }
}

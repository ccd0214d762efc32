using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>A supply of random words for one variate, of which a rejection sampler takes as many as it needs.</summary>
internal interface IWords
{
    ulong Next();
}

/// <summary>Standard normals by Marsaglia and Tsang's (2000) ziggurat, with 1,024 layers of equal area.</summary>
/// <remarks>
/// A word's top bit is the sign, its low 52 bits the distance along a layer, and the 10 above those the layer, so no
/// bit serves twice (Doornik 2005). One word is enough for 99.6% of the variates.
/// </remarks>
internal static class Ziggurat
{
    public const int Layers = 1024;

    /// <summary>Where the tail begins.</summary>
    public const double Edge = 4.0388498461095045;

    /// <summary>Of each layer, under exp(−x²/2).</summary>
    public const double Area = 0.0012263246463530881;

    private const long Distances = 1L << 52;
    private const ulong Sign = 1UL << 63;

    /// <summary>From the bottom layer, whose width stands for the tail too, to 0 above the top one.</summary>
    private static readonly double[] Widths = MakeWidths();

    private static readonly double[] Heights = Array.ConvertAll(Widths, Curve);

    public static Layer[] Table { get; } =
    [
        .. Enumerable.Range(0, Layers)
            .Select(layer => new Layer((long)(Widths[layer + 1] / Widths[layer] * Distances), Widths[layer] / Distances)),
    ];

    /// <summary>Replaces a word by the bits of its variate, unless it needs more words.</summary>
    /// <param name="word">Random bits.</param>
    /// <param name="table">The start of <see cref="Table"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryQuickly(ref ulong word, ref Layer table)
    {
        var bits = word;
        ref var layer = ref Unsafe.Add(ref table, (nuint)((bits >> 52) & (Layers - 1)));
        var distance = (long)bits & (Distances - 1);
        if (distance >= layer.Inside)
            return false;
        word = BitConverter.DoubleToUInt64Bits(distance * layer.Step) | (bits & Sign);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Draw<TWords>(ulong word, ref TWords more)
        where TWords : struct, IWords
    {
        for (; !TryQuickly(ref word, ref Table[0]); word = more.Next())
        {
            var layer = (int)(word >> 52) & (Layers - 1);
            var sign = word >= Sign ? -1 : 1;
            if (layer == 0)
                return sign * Tail(ref more);
            var x = ((long)word & (Distances - 1)) * Table[layer].Step;
            if (Heights[layer] + (NextUniform(ref more) * (Heights[layer + 1] - Heights[layer])) < Curve(x))
                return sign * x;
        }

        return BitConverter.UInt64BitsToDouble(word);
    }

    public static double NextUniform<TWords>(ref TWords words)
        where TWords : struct, IWords => Uniform.FromWord(Lane64.OfBits(words.Next())).Value;

    /// <summary>Marsaglia (1964).</summary>
    private static double Tail<TWords>(ref TWords words)
        where TWords : struct, IWords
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

    /// <param name="Inside">Distances below this lie under the next layer, and so under the curve.</param>
    /// <param name="Step">What one unit of distance measures.</param>
    public readonly record struct Layer(long Inside, double Step);
}

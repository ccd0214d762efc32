using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>Gamma and Poisson variates as functions of one uniform, so that they need no stream of their own.</summary>
/// <remarks>A rejection sampler takes its numbers from counters that hold the uniform's bits.</remarks>
internal static class KeyedDraws
{
    /// <summary>Above this, rounding would distort the Poisson sampler's test.</summary>
    public const double LargestMean = 1e9;

    private const double LeastMeanForRejection = 10;

    /// <summary>Any key would do: this one is the fraction of π.</summary>
    private static readonly Ars Generator = new(0x243F_6A88_85A3_08D3, 0x1319_8A2E_0370_7344);

    /// <summary>With scale 1, by Marsaglia and Tsang (2000). NaN unless the shape is positive and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Gamma(double uniform, double shape)
    {
        if (!(shape > 0 && double.IsFinite(shape)))
            return double.NaN;
        if (shape < 1)
            return Gamma(uniform, shape + 1) * PortableMath.Exp(PortableMath.Log(uniform) / shape);

        var words = new Words(uniform);
        var centre = shape - (1.0 / 3);
        var slope = 1 / Math.Sqrt(9 * centre);
        while (true)
        {
            var z = Ziggurat.Draw(words.Next(), ref words);
            var root = 1 + (slope * z);
            var (cube, u) = (root * root * root, Ziggurat.NextUniform(ref words));
            if (root > 0 && (u < 1 - (0.0331 * z * z * z * z)
                || PortableMath.Log(u) < (z * z / 2) + (centre * (1 - cube + PortableMath.Log(cube)))))
            {
                return centre * cube;
            }
        }
    }

    /// <summary>NaN unless the mean is from 0 to <see cref="LargestMean"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Poisson(double uniform, double mean)
    {
        if (mean is not (>= 0 and <= LargestMean))
            return double.NaN;
        if (mean >= LeastMeanForRejection)
            return PoissonByRejection(new Words(uniform), mean);

        var (count, mass) = (0, PortableMath.Exp(-mean));
        for (var below = mass; below < uniform && mass > 1e-18; below += mass)
            mass *= mean / ++count;
        return count;
    }

    /// <summary>Hörmann's (1993) transformed rejection, PTRS.</summary>
    private static double PoissonByRejection(Words words, double mean)
    {
        var b = 0.931 + (2.53 * Math.Sqrt(mean));
        var a = -0.059 + (0.02483 * b);
        var (hatScale, squeeze) = (1.1239 + (1.1328 / (b - 3.4)), 0.9277 - (3.6224 / (b - 2)));
        while (true)
        {
            var (u, v) = (Ziggurat.NextUniform(ref words) - 0.5, Ziggurat.NextUniform(ref words));
            var margin = 0.5 - Math.Abs(u);
            var count = Math.Floor((((2 * a / margin) + b) * u) + mean + 0.43);
            if (margin >= 0.07 && v <= squeeze)
                return count;
            if (count < 0 || (margin < 0.013 && v > margin))
                continue;
            var logMass = (count * PortableMath.Log(mean)) - mean - GammaFunction.Log(count + 1);
            if (PortableMath.Log(v * hatScale / ((a / (margin * margin)) + b)) <= logMass)
                return count;
        }
    }

    private struct Words(double key) : IWords
    {
        private ulong _used;

        public ulong Next() =>
            Generator.Encrypt<AesRound>(Vector128.Create(BitConverter.DoubleToUInt64Bits(key), _used++))[0];
    }
}

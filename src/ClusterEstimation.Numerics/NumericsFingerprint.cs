using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MathNet.Numerics;

namespace ClusterEstimation.Numerics;

/// <summary>Tells whether two processes compute the same bits, so that their work may be mixed.</summary>
internal static class NumericsFingerprint
{
    /// <summary>
    /// Raise this with a change to the numbers or stages of every method, such as one to the streams or the tallies.
    /// </summary>
    /// <remarks>
    /// It discards all that users have stored. A change within some families raises their own versions instead.
    /// </remarks>
    public const int Version = 2;

    private const int Probes = 512;

    /// <summary>The version, and a digest of a self-test of our own functions, the platform's maths library and Math.NET.</summary>
    public static string Current { get; } = $"{Version}-{SelfTest()}";

    private static string SelfTest()
    {
        var arguments = new double[Probes];
        new RandomStream(Seed: 0, RandomPurpose.Data).FillNormal(arguments);
        var answers = new List<double>();
        foreach (var z in arguments)
        {
            var (x, positive) = (10 * z, Math.Abs(10 * z));
            answers.AddRange(
                z, PortableMath.Exp(x), PortableMath.Log(positive), Math.Exp(x), Math.Log(positive), Math.Pow(positive, z),
                Math.Sin(x), Math.Cos(x), Math.Atan(x), Math.Asinh(x), Math.Sinh(z), SpecialFunctions.GammaLn(positive));
        }

        return Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(answers))), 0, 8);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Moves numbers between vectors of four.</summary>
internal static class Quads
{
    /// <summary>Turns four rows into four columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(ref Vector256<double> a, ref Vector256<double> b, ref Vector256<double> c, ref Vector256<double> d)
    {
        Vector256<double> evenLow = Vector256.Create(a.GetLower(), c.GetLower()), oddLow = Vector256.Create(b.GetLower(), d.GetLower());
        Vector256<double> evenHigh = Vector256.Create(a.GetUpper(), c.GetUpper()), oddHigh = Vector256.Create(b.GetUpper(), d.GetUpper());
        a = Firsts(evenLow, oddLow);
        b = Seconds(evenLow, oddLow);
        c = Firsts(evenHigh, oddHigh);
        d = Seconds(evenHigh, oddHigh);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Firsts(Vector256<double> a, Vector256<double> b) =>
        Avx.IsSupported ? Avx.UnpackLow(a, b) : Vector256.Create(a[0], b[0], a[2], b[2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Seconds(Vector256<double> a, Vector256<double> b) =>
        Avx.IsSupported ? Avx.UnpackHigh(a, b) : Vector256.Create(a[1], b[1], a[3], b[3]);
}

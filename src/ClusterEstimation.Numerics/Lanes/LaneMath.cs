using System.Runtime.CompilerServices;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>Elementary functions built from correctly rounded operations alone, so that no CPU or maths library changes a bit.</summary>
/// <remarks>Each polynomial is the Chebyshev interpolant on its stated range, with an error below 5e-18 before rounding.</remarks>
internal static class LaneMath
{
    // ln 2 in two parts; the first has 32 bits, so its product with any exponent is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;
    private const double Log2OfE = 1.4426950408889634;
    private const double TwoTo52 = 4503599627370496.0;
    private const double SmallestNormal = 2.2250738585072014e-308;

    // Adding this rounds a small number to an integer, which then sits in the sum's low bits.
    private const double RoundingShift = 1.5 * TwoTo52;

    private const ulong OneBits = 0x3FF0_0000_0000_0000;
    private const ulong SqrtHalfBits = 0x3FE6_A09E_667F_3BCD;
    private const ulong FractionMask = 0x000F_FFFF_FFFF_FFFF;

    /// <summary>e^x within one unit in the last place. Overflows to ∞, underflows through the subnormals to 0, and keeps NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Exp<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        x = TLane.Select(TLane.Less(x, TLane.Of(-750)), TLane.Of(-750), x);
        x = TLane.Select(TLane.Less(TLane.Of(750), x), TLane.Of(750), x);

        var sum = ReducedExp(x, out var shiftedExponent);

        // 2^n itself may not be a normal number; its two halves always are.
        var shift = TLane.Of(RoundingShift);
        var shiftedHalf = TLane.MultiplyAdd(shiftedExponent - shift, TLane.Of(0.5), shift);
        return sum * PowerOfTwo(shiftedHalf) * PowerOfTwo(shiftedExponent - shiftedHalf + shift);
    }

    /// <summary>The same bits as <see cref="Exp"/> in fewer operations, for |x| ≤ 700 only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane ExpOfModerate<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane> =>
        TLane.AddBits(ReducedExp(x, out var shiftedExponent), TLane.ShiftBitsLeft(shiftedExponent, 52));

    /// <summary>ln x within one unit in the last place: −∞ at 0, NaN below it, ∞ at ∞.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane Log<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        var zero = TLane.Of(0);
        var subnormal = TLane.Less(x, TLane.Of(SmallestNormal));
        var log = LogOfNormal(TLane.Select(subnormal, x * TLane.Of(TwoTo52), x), subnormal & TLane.Of(-52));
        log = TLane.Select(TLane.Less(x, TLane.Of(double.PositiveInfinity)), log, x);
        log = TLane.Select(TLane.Less(x, zero), TLane.Of(double.NaN), log);
        return TLane.Select(TLane.Equal(x, zero), TLane.Of(double.NegativeInfinity), log);
    }

    /// <summary>ln(x 2^<paramref name="extraExponent"/>) for x positive, finite and not subnormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLane LogOfNormal<TLane>(TLane x, TLane extraExponent)
        where TLane : unmanaged, ILane<TLane>
    {
        // x = 2^n (1 + f), √½ ≤ 1 + f < √2.
        var moved = TLane.AddBits(x, TLane.OfBits(OneBits - SqrtHalfBits));
        var n = (TLane.ShiftBitsRight(moved, 52) | TLane.Of(TwoTo52)) - TLane.Of(TwoTo52 + 1023) + extraExponent;
        var f = TLane.AddBits(moved & TLane.OfBits(FractionMask), TLane.OfBits(SqrtHalfBits)) - TLane.Of(1);

        // ln(1 + f) = 2 atanh(s) = 2s + s z sum(z), and 2s = f − h + s h with h = f²/2, which leaves the exact f as the leading term.
        var s = f / (f + TLane.Of(2));
        var z = s * s;
        var sum = TLane.MultiplyAdd(TLane.Of(0.13086907887965027), z, TLane.Of(0.13268746195596595));
        sum = TLane.MultiplyAdd(sum, z, TLane.Of(0.15386240708969665));
        sum = TLane.MultiplyAdd(sum, z, TLane.Of(0.18181795621632782));
        sum = TLane.MultiplyAdd(sum, z, TLane.Of(0.22222222391887064));
        sum = TLane.MultiplyAdd(sum, z, TLane.Of(0.2857142857080285));
        sum = TLane.MultiplyAdd(sum, z, TLane.Of(0.4000000000000088));
        sum = TLane.MultiplyAdd(sum, z, TLane.Of(0.6666666666666666));
        var h = f * f * TLane.Of(0.5);
        var small = TLane.MultiplyAdd(s, TLane.MultiplyAdd(z, sum, h), n * TLane.Of(Ln2Low));
        return TLane.MultiplyAdd(n, TLane.Of(Ln2High), f - (h - small));
    }

    /// <summary>The sine and cosine of q right angles, |q| ≤ ½.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCosOfRightAngles<TLane>(TLane q, out TLane sin, out TLane cos)
        where TLane : unmanaged, ILane<TLane>
    {
        var z = q * q;
        var odd = TLane.MultiplyAdd(TLane.Of(5.633933781537854e-08), z, TLane.Of(-3.59864335298231e-06));
        odd = TLane.MultiplyAdd(odd, z, TLane.Of(0.0001604411507421909));
        odd = TLane.MultiplyAdd(odd, z, TLane.Of(-0.004681754132340976));
        odd = TLane.MultiplyAdd(odd, z, TLane.Of(0.07969262624604301));
        odd = TLane.MultiplyAdd(odd, z, TLane.Of(-0.6459640975062443));
        odd = TLane.MultiplyAdd(odd, z, TLane.Of(1.5707963267948966));
        var even = TLane.MultiplyAdd(TLane.Of(-6.321256869628588e-09), z, TLane.Of(4.710609726757823e-07));
        even = TLane.MultiplyAdd(even, z, TLane.Of(-2.520203677046026e-05));
        even = TLane.MultiplyAdd(even, z, TLane.Of(0.0009192602741831558));
        even = TLane.MultiplyAdd(even, z, TLane.Of(-0.02086348076331121));
        even = TLane.MultiplyAdd(even, z, TLane.Of(0.2536695079010467));
        even = TLane.MultiplyAdd(even, z, TLane.Of(-1.2337005501361697));
        even = TLane.MultiplyAdd(even, z, TLane.Of(1.0));
        sin = odd * q;
        cos = even;
    }

    /// <summary>e^r, where x = n ln 2 + r and |r| ≤ (ln 2)/2; and n plus the rounding shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane ReducedExp<TLane>(TLane x, out TLane shiftedExponent)
        where TLane : unmanaged, ILane<TLane>
    {
        var shift = TLane.Of(RoundingShift);
        shiftedExponent = TLane.MultiplyAdd(x, TLane.Of(Log2OfE), shift);
        var n = shiftedExponent - shift;
        var r = TLane.MultiplyAdd(n, TLane.Of(-Ln2Low), TLane.MultiplyAdd(n, TLane.Of(-Ln2High), x));
        var sum = TLane.MultiplyAdd(TLane.Of(2.0914686968086876e-09), r, TLane.Of(2.5105217004720745e-08));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(2.75572736431103e-07));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(2.7557255400206422e-06));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(2.4801587325547743e-05));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(0.00019841269874820627));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(0.0013888888888883748));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(0.008333333333326136));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(0.04166666666666667));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(0.1666666666666667));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(0.5));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(1.0));
        sum = TLane.MultiplyAdd(sum, r, TLane.Of(1.0));
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane PowerOfTwo<TLane>(TLane shiftedExponent)
        where TLane : unmanaged, ILane<TLane> =>
        TLane.AddBits(TLane.ShiftBitsLeft(shiftedExponent, 52), TLane.OfBits(OneBits));
}

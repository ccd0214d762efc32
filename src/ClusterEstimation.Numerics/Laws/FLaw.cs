using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Laws;

/// <summary>The F law. With one restriction it is that of t², and with infinite freedom that of χ²/q.</summary>
/// <param name="restrictions">The numerator's degrees of freedom, q.</param>
/// <param name="freedom">The denominator's.</param>
internal sealed class FLaw(int restrictions, double freedom)
{
    private const int MostTerms = 10_000;

    private readonly double _logBeta =
        freedom > 0 && double.IsFinite(freedom) ? GammaFunction.LogBeta(freedom / 2, restrictions / 2.0) : double.NaN;

    public int Restrictions => restrictions;

    public double Freedom => freedom;

    public double UpperTail(double statistic) => UpperTail(Lane64.Of(statistic)).Value;

    /// <summary>NaN where the statistic is, or where there is no freedom.</summary>
    public TLane UpperTail<TLane>(TLane statistic)
        where TLane : unmanaged, ILane<TLane> => double.IsPositiveInfinity(freedom)
        ? ChiSquareTail(statistic * TLane.Of(restrictions))
        : BetaTail(statistic * TLane.Of(restrictions / freedom));

    /// <summary>The statistic whose upper tail is this size.</summary>
    public double CriticalValue(double size)
    {
        if (!(freedom > 0))
            return double.NaN;
        var (low, high) = (0.0, 1.0);
        while (UpperTail(high) > size)
            (low, high) = (high, 2 * high);
        for (var middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2)
            (low, high) = UpperTail(middle) > size ? (middle, high) : (low, middle);
        return high;
    }

    /// <summary>The continued fraction of the incomplete beta function (DLMF 8.17.22), by the recurrence of its convergents.</summary>
    /// <remarks>A lane is left alone once it has converged, so that the others have no say in its bits.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane Fraction<TLane>(TLane x, TLane a, TLane b)
        where TLane : unmanaged, ILane<TLane>
    {
        var one = TLane.Of(1);
        TLane above = one, below = one - ((a + b) * x / (a + one)), aboveBefore = one, belowBefore = one;
        var (value, isOpen) = (above / below, Masks.All<TLane>());
        for (var term = 1; term < MostTerms && Masks.Any(isOpen); term++)
        {
            var (m, shifted) = (TLane.Of(term), a + TLane.Of(2 * term));
            var common = x / ((shifted - one) * shifted * (shifted + one));
            var even = m * (b - m) * (shifted + one) * common;
            var odd = (a + m) * (a + b + m) * (one - shifted) * common;
            (aboveBefore, belowBefore) = (TLane.MultiplyAdd(even, aboveBefore, above), TLane.MultiplyAdd(even, belowBefore, below));
            (above, below) = (TLane.MultiplyAdd(odd, above, aboveBefore), TLane.MultiplyAdd(odd, below, belowBefore));

            var next = above / below;
            var hasMoved = TLane.Less(TLane.Abs(next) * TLane.Of(1e-14), TLane.Abs(next - value));
            (value, isOpen) = (TLane.Select(isOpen, next, value), isOpen & hasMoved);
            if (term % 8 == 0)
                (above, aboveBefore, belowBefore, below) = (next, aboveBefore / below, belowBefore / below, one);
        }

        return value;
    }

    /// <summary>I_x(freedom/2, q/2) at x = 1/(1 + odds).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLane BetaTail<TLane>(TLane odds)
        where TLane : unmanaged, ILane<TLane>
    {
        var (one, a, b) = (TLane.Of(1), TLane.Of(freedom / 2), TLane.Of(restrictions / 2.0));
        var (x, rest) = (one / (one + odds), one / (one + (one / odds)));
        var logFront = (b * LaneMath.Log(rest)) - (a * LaneFunctions.LogOfOnePlus(odds)) - TLane.Of(_logBeta);

        // The fraction converges quickly only below the mean; above it, the other tail is found.
        var isDirect = TLane.Less(x * (a + b + TLane.Of(2)), a + one);
        var (first, second) = (TLane.Select(isDirect, a, b), TLane.Select(isDirect, b, a));
        var tail = LaneMath.Exp(logFront) * Fraction(TLane.Select(isDirect, x, rest), first, second) / first;
        return TLane.Select(isDirect, tail, one - tail);
    }

    /// <summary>The finite sums for whole degrees of freedom: Abramowitz and Stegun's 26.4.4 and 26.4.5.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLane ChiSquareTail<TLane>(TLane x)
        where TLane : unmanaged, ILane<TLane>
    {
        var (one, two, isOdd) = (TLane.Of(1), TLane.Of(2), restrictions % 2 == 1);
        x = TLane.Select(TLane.Less(TLane.Of(1e300), x), TLane.Of(1e300), x);
        var root = TLane.Sqrt(x);
        var sum = isOdd ? two * NormalLaw.Distribution(TLane.Of(0) - root) : TLane.Of(0);
        var term = isOdd ? two * NormalLaw.Density(root) * root : LaneMath.Exp(x * TLane.Of(-0.5));
        for (var degrees = isOdd ? 3 : 2; degrees <= restrictions; degrees += 2)
        {
            sum += term;
            term *= x / TLane.Of(degrees);
        }

        return TLane.Select(TLane.Less(one, sum), one, sum);
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>Anderson and Rubin's (1949) test of the coefficient of one endogenous regressor, and the set it accepts.</summary>
internal sealed class AndersonRubin<TLane>(FactoredSample<TLane> sample)
    where TLane : unmanaged, ILane<TLane>
{
    public Faults Faults => sample.Faults.With(
        Masks.NotAbove(
            TLane.Sqrt(sample.ExplainedProducts[0, 0] + sample.UnexplainedProducts[0, 0]),
            sample.Lengths[0, sample.Roles.AllInstruments] * TLane.Of(FactoredSample<TLane>.LeastShare)),
        FaultKind.Collinear,
        sample.Roles.AllInstruments);

    public static FLaw LawOf(Roles roles, RegressionRows rows) =>
        new(roles.Instruments, rows.Count - roles.AllInstruments - rows.EffectRank);

    /// <summary>The classical F of the excluded instruments, in the regression of y − value × x.</summary>
    public TLane Statistic(double value)
    {
        var ratio = Squares(sample.Explained, value) / Squares(sample.Unexplained, value);
        return ratio * TLane.Of((double)sample.FreedomOfInstruments / sample.Roles.Instruments);
    }

    /// <summary>A mask: where the first stage's classical F is below the critical value.</summary>
    public TLane IsUnbounded(double critical) => TLane.LessOrEqual(Quadratic(critical)[0, 0], TLane.Of(0));

    /// <summary>The accepted values in one lane: an interval, two rays, the whole line or nothing.</summary>
    public (double Lower, double Upper)[] Set(double critical, int lane)
    {
        const double Far = double.PositiveInfinity;
        var form = Quadratic(critical);
        var (a, b, d) = (form[0, 0][lane], form[0, 1][lane], form[1, 1][lane]);
        var discriminant = Math.FusedMultiplyAdd(b, b, -a * d);
        if (discriminant < 0)
            return a > 0 ? [] : [(-Far, Far)];

        // Each root by the formula in which nothing cancels.
        var larger = b + Math.CopySign(Math.Sqrt(discriminant), b);
        var (low, high) = (Math.Min(larger / a, d / larger), Math.Max(larger / a, d / larger));
        return a >= 0 ? [(low, high)] : [(-Far, low), (high, Far)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane Squares(LaneMatrix<TLane> parts, double value)
    {
        var sum = TLane.Of(0);
        for (var i = 0; i < parts.Columns; i++)
        {
            var part = TLane.MultiplyAdd(TLane.Of(-value), parts[0, i], parts[1, i]);
            sum = TLane.MultiplyAdd(part, part, sum);
        }

        return sum;
    }

    /// <summary>[[a, b], [b, d]], such that r is accepted where a r² − 2br + d ≤ 0.</summary>
    private LaneMatrix<TLane> Quadratic(double critical) => sample.ExplainedProducts.Copy()
        .Add(sample.UnexplainedProducts, TLane.Of(-critical * sample.Roles.Instruments / sample.FreedomOfInstruments));
}

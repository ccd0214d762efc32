using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;
using CsCheck;
using MathNet.Numerics;

namespace ClusterEstimation.Tests.Numerics;

/// <summary>The written values are mpmath's, at 30 digits.</summary>
public class LawTests
{
    [Theory]
    [InlineData(-37, 5.7255712225245768e-300)]
    [InlineData(-8.5, 9.4795348222033184e-18)]
    [InlineData(-1.96, 0.024997895148220436)]
    [InlineData(0.3, 0.61791142218895263)]
    [InlineData(5, 0.99999971334842812)]
    public void The_normal_law_is_accurate_in_its_tails(double x, double expected) =>
        Near.Relative(expected, NormalLaw.Distribution(Lane64.Of(x)).Value, 1e-14);

    [Theory]
    [InlineData(1e-300, -37.047096299361199)]
    [InlineData(1e-12, -7.0344838253011319)]
    [InlineData(0.025, -1.9599639845400542)]
    [InlineData(0.6, 0.25334710313579974)]
    public void So_are_its_quantiles(double p, double expected) =>
        Near.Relative(expected, NormalLaw.Quantile(Lane64.Of(p)).Value, 1e-14);

    [Theory]
    [InlineData(1, 4, 7.7, 0.050079769152214192)]
    [InlineData(3, 17, 0.2, 0.89493484484651748)]
    [InlineData(5, 194, 40, 3.8302365238576593e-28)]
    [InlineData(1, 1e6, 30, 4.3214992222543094e-8)]
    [InlineData(40, 3, 2, 0.31558622338085787)]
    [InlineData(2, 1, 1e8, 7.0710677941878058e-5)]
    [InlineData(1, double.PositiveInfinity, 3.84, 0.050043521248705103)]
    [InlineData(4, double.PositiveInfinity, 30, 5.3414715652448774e-25)]
    [InlineData(7, double.PositiveInfinity, 0.1, 0.99833573684540339)]
    [InlineData(99, double.PositiveInfinity, 1.3, 0.024044286201918175)]
    public void The_F_law_gives_p_values_and_critical_values(int restrictions, double freedom, double statistic, double p)
    {
        var law = new FLaw(restrictions, freedom);
        Near.Relative(p, law.UpperTail(statistic), 1e-10);
        Near.Relative(statistic, law.CriticalValue(p), 1e-10);
    }

    [Fact]
    public void A_lanes_p_value_does_not_depend_on_its_neighbours() => Gen.Double[0, 50].Array[4].ForAll(statistics =>
    {
        var law = new FLaw(3, 27);
        var together = law.UpperTail(System.Runtime.InteropServices.MemoryMarshal.Cast<double, Lane256>(statistics)[0]);
        Assert.Equal(statistics.Select(law.UpperTail), Enumerable.Range(0, 4).Select(lane => together[lane]));
    });

    [Fact]
    public void The_other_functions_are_those_of_the_libraries() => Gen.Double[-12, 12].ForAll(x =>
    {
        Near.Relative(Math.Tanh(x), LaneFunctions.Tanh(Lane64.Of(x)).Value, 1e-14);
        Near.Relative(Math.Tanh(x * 1e-9), LaneFunctions.Tanh(Lane64.Of(x * 1e-9)).Value, 1e-14);
        Assert.Equal(Math.Floor(x), LaneFunctions.Floor(Lane64.Of(x)).Value);
        var expected = SpecialFunctions.GammaLn(Math.Exp(x));
        Assert.Equal(expected, GammaFunction.Log(Math.Exp(x)), 1e-13 * Math.Max(1, Math.Abs(expected)));
    });
}

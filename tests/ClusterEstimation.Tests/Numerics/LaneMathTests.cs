using System.Runtime.InteropServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using CsCheck;

namespace ClusterEstimation.Tests.Numerics;

public class LaneMathTests
{
    // Sine and cosine serve only the normal sampler, and round the product with π/2 as well.
    [Theory]
    [InlineData("exp", 1)]
    [InlineData("log", 1)]
    [InlineData("sin", 2)]
    [InlineData("cos", 2)]
    public void Functions_match_high_precision_values_at_every_width(string function, double ulps)
    {
        var rows = Fixture.Rows("high-precision.csv").Where(row => row[0] == function).Select(row => row[1..].Select(Fixture.Number).ToArray()).ToList();
        Assert.True(rows.Count > 40);
        foreach (var bits in new[] { 128, 256, 512 })
        {
            var actual = LaneWidth.At(bits, new Apply(function, [.. rows.Select(row => row[0])]));
            Assert.All(rows.Zip(actual), pair => Assert.InRange(Math.Abs(pair.Second - pair.First[1] - pair.First[2]), 0, ulps * Ulp(pair.First[1])));
        }
    }

    [Fact]
    public void Every_width_gives_the_same_bits() => Gen.OneOf(Gen.Double, Gen.Double[-750, 750]).Array[24].ForAll(x =>
    {
        foreach (var function in new[] { "exp", "log" })
        {
            var narrow = LaneWidth.At(128, new Apply(function, x));
            Assert.Equal(narrow, LaneWidth.At(256, new Apply(function, x)));
            Assert.Equal(narrow, LaneWidth.At(512, new Apply(function, x)));
        }
    });

    [Fact]
    public void Exp_and_log_are_within_an_ulp_of_the_platform_over_their_whole_range()
    {
        var uniforms = new double[200_000];
        new RandomStream(1, RandomPurpose.Data).FillUniform(uniforms);
        foreach (var x in uniforms.Select((u, i) => (u - 0.5) * (i % 2 == 0 ? 1400 : 2)))
        {
            var y = Math.Exp(x);
            Assert.InRange(PortableMath.Exp(x), Math.BitDecrement(y), Math.BitIncrement(y));
            Assert.InRange(PortableMath.Log(y), Math.BitDecrement(Math.Log(y)), Math.BitIncrement(Math.Log(y)));
            Assert.Equal(PortableMath.Exp(x), LaneMath.ExpOfModerate(Lane128.Of(x))[0]);
        }
    }

    [Theory]
    [InlineData(0, 1, double.NegativeInfinity)]
    [InlineData(1, Math.E, 0)]
    [InlineData(-746, 0, double.NaN)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity, 0, double.NaN)]
    [InlineData(double.NaN, double.NaN, double.NaN)]
    public void Special_values_follow_IEEE(double x, double exp, double log) => Assert.Equal((exp, log), (PortableMath.Exp(x), PortableMath.Log(x)));

    private static double Ulp(double x) => Math.BitIncrement(Math.Abs(x)) - Math.Abs(x);

    private sealed class Apply(string function, double[] arguments) : ILaneWork<double[]>
    {
        public double[] With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            double[] padded = [.. arguments, .. new double[TLane.Count]];
            foreach (ref var x in MemoryMarshal.Cast<double, TLane>(padded.AsSpan()))
            {
                LaneMath.SinCosOfRightAngles(x, out var sin, out var cos);
                x = function switch { "exp" => LaneMath.Exp(x), "log" => LaneMath.Log(x), "sin" => sin, _ => cos };
            }

            return padded[..arguments.Length];
        }
    }
}

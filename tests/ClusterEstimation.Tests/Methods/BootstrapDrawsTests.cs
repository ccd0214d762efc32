using ClusterEstimation.Methods.Equilibria;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Tests.Methods;

public class BootstrapDrawsTests
{
    private static readonly double[] Ranks = [.. Enumerable.Range(1, 999).Select(rank => (double)rank).Reverse()];

    /// <summary>A quantile of B draws has the error √(p(1 − p)/B) over the density there.</summary>
    [Fact]
    public void Normal_draws_give_the_textbook_ends_and_errors()
    {
        double[] draws = [.. Enumerable.Range(1, 9999).Select(rank => Normal.InvCDF(0, 1, rank / 1e4))];
        var interval = new BootstrapDraws(draws).Interval(0.95);
        Near.Relative(-1.959964, interval.Lower.Value, 1e-6);
        Near.Relative(1.959964, interval.Upper.Value, 1e-6);
        Near.Relative(Math.Sqrt(0.025 * 0.975 / 9999) / 0.058445, interval.Lower.Error, 0.03);
        Near.Relative(interval.Lower.Error, interval.Upper.Error, 1e-6);
        Assert.False(interval.IsFragile);
    }

    [Theory]
    [InlineData(0, 25, 975)]
    [InlineData(10, 25, 985)]
    [InlineData(25, double.NegativeInfinity, double.PositiveInfinity)]
    public void A_draw_that_identifies_nothing_lies_beyond_both_ends(int unidentified, double lower, double upper)
    {
        double[] draws = [.. Ranks.Select(rank => rank <= unidentified ? double.NaN : rank)];
        var interval = new BootstrapDraws(draws).Interval(0.95);
        Assert.Equal((lower, upper), (interval.Lower.Value, interval.Upper.Value));
        foreach (var value in Ranks.Select(rank => rank - 0.5))
            Assert.Equal(value < lower || value > upper, new BootstrapDraws(draws).PValue(value).P <= 0.05);
    }

    [Fact]
    public void A_heavy_tail_or_too_few_draws_make_an_end_fragile()
    {
        Assert.True(new BootstrapDraws([.. Ranks.Select(rank => 1 / rank)]).Interval(0.95).IsFragile);
        Assert.True(new BootstrapDraws(Ranks[..99]).Interval(0.95).IsFragile);
        Assert.False(new BootstrapDraws(Ranks).Interval(0.95).IsFragile);
    }
}

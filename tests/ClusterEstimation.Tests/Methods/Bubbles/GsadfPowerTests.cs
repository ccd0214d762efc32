using ClusterEstimation.Methods.Bubbles;

namespace ClusterEstimation.Tests.Methods.Bubbles;

/// <summary>The table of rejection rates in <c>docs/methods/gsadf.md</c>.</summary>
public class GsadfPowerTests
{
    private const int Count = 500;
    private const int Length = 200;
    private const int Rise = 40;

    /// <summary>The bubble is growth^k − 1 in the k-th of its periods, and is gone after the last of them.</summary>
    [Theory(Explicit = true)]
    [InlineData(0, 1, 0, "5 4 1")]
    [InlineData(0.2, 1, 0, "22 6 2")]
    [InlineData(0.5, 1, 0, "66 4 3")]
    [InlineData(0, 1.07, 140, "27 31 10")]
    [InlineData(0.5, 1.07, 140, "90 38 25")]
    [InlineData(0, 1.07, 200, "35 30 15")]
    [InlineData(0.5, 1.07, 200, "93 30 27")]
    [InlineData(0.5, 1.09, 140, "100 100 98")]
    [InlineData(0.5, 1.09, 200, "100 99 98")]
    public void The_rejection_rates_are_the_documented_ones(double drift, double growth, int last, string expected)
    {
        double BubbleAt(int t) => t > last - Rise && t <= last ? Math.Pow(growth, t - last + Rise) - 1 : 0;
        double Percent(GsadfDrift allowed, GsadfTest test) => 100.0 / Count * Enumerable.Range(1, Count).Count(sample =>
        {
            var y = Noise.Autoregression(new Noise(sample).Normal(Length), root: 1, drift)
                .Select((level, row) => level + BubbleAt(row + 1));
            return new BubbleGsadf().Run(new() { Data = new(y), Drift = allowed, Test = test, Draws = 199 }, sample)
                .Value("p_gsadf") <= 0.05;
        });
        double[] rates =
        [
            Percent(GsadfDrift.None, GsadfTest.MonteCarlo), Percent(GsadfDrift.Estimated, GsadfTest.MonteCarlo),
            Percent(GsadfDrift.Estimated, GsadfTest.Wild),
        ];
        Assert.Equal(expected, string.Join(' ', rates.Select(rate => Math.Round(rate))));
    }
}

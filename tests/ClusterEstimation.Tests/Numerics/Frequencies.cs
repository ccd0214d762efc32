using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Tests.Numerics;

internal static class Frequencies
{
    /// <summary>Pearson's test, at a size of one in ten thousand.</summary>
    public static void AssertFit(long[] counts, double[] chances)
    {
        Assert.Equal(1, chances.Sum(), 1e-9);
        var total = (double)counts.Sum();
        var statistic = counts.Zip(chances, (count, chance) => Math.Pow(count - (total * chance), 2) / (total * chance)).Sum();
        Assert.True(ChiSquared.CDF(counts.Length - 1, statistic) < 0.9999, $"χ² is {statistic} over {counts.Length} bins.");
    }
}

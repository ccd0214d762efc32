using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Numerics.Summaries;

internal static class Autocorrelation
{
    /// <summary>At a lag of 1, about the mean of the whole series; NaN if that is constant.</summary>
    public static double First(double[] series)
    {
        var mean = ArrayStatistics.Mean(series);
        var products = series.Zip(series.Skip(1), (before, now) => (before - mean) * (now - mean));
        return products.Sum() / series.Sum(x => (x - mean) * (x - mean));
    }
}

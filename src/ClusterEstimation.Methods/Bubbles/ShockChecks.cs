using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>Whether residuals look like independent draws of one normal law. Each check errs in about 2%.</summary>
internal static class ShockChecks
{
    /// <summary>The share at each end of the sample in which no break is sought.</summary>
    private const double Trimmed = 0.1;

    private const double CriticalBreak = 3.45;
    private const double CriticalClustering = 2.7;
    private const int ClusteringLags = 4;
    private const double CriticalKurtosis = 3.2;

    /// <summary>Whether the residuals' size shifts at some date, or large ones come together.</summary>
    /// <remarks>It looks at absolute values, which heavy tails disturb less than squares.</remarks>
    public static bool VolatilityChanges(double[] residuals)
    {
        var sizes = Array.ConvertAll(residuals, Math.Abs);
        var (mean, deviation) = (sizes.Mean(), sizes.PopulationStandardDeviation());
        var scores = Array.ConvertAll(sizes, size => (size - mean) / deviation);
        return LargestBreak(scores) > CriticalBreak || Clustering(scores) > CriticalClustering;
    }

    /// <summary>Whether the kurtosis is far above 3, in units of its standard error for normal shocks.</summary>
    public static bool HasHeavyTails(double[] residuals)
    {
        var variance = residuals.Average(e => e * e);
        var kurtosis = residuals.Average(e => e * e / variance * (e * e / variance));
        return kurtosis - 3 > CriticalKurtosis * Math.Sqrt(24.0 / residuals.Length);
    }

    /// <summary>The t-ratio of some series' mean first autocorrelation. It allows for common shocks.</summary>
    public static double MomentumT(double[][] residuals)
    {
        double[] products =
            [.. Enumerable.Range(1, residuals[0].Length - 1).Select(t => residuals.Sum(own => own[t - 1] * own[t]))];
        return products.Sum() / Math.Sqrt(products.Sum(product => product * product));
    }

    /// <summary>The largest t-ratio of the difference between the means before and after a date.</summary>
    private static double LargestBreak(double[] scores)
    {
        var (count, sum, largest) = (scores.Length, 0.0, 0.0);
        for (var before = 1; before < count; before++)
        {
            sum += scores[before - 1];
            if (Math.Min(before, count - before) >= Trimmed * count)
                largest = Math.Max(largest, Math.Abs(sum) / Math.Sqrt((double)before * (count - before) / count));
        }

        return largest;
    }

    /// <summary>The sum of the first autocorrelations, over its standard error.</summary>
    private static double Clustering(double[] scores)
    {
        var products = Enumerable.Range(1, ClusteringLags)
            .Sum(lag => scores.Zip(scores.Skip(lag), (before, now) => before * now).Sum());
        return products / Math.Sqrt((double)ClusteringLags * scores.Length);
    }
}

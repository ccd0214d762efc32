using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>
/// Whether the threshold explains more than it would in a random walk with drift, where λ and p* mean nothing.
/// Shuffling the price ratios makes such a walk, and the test is exact where the ratios are independent and alike.
/// </summary>
internal static class RandomWalkTest
{
    /// <summary>The p-value above which there is a warning.</summary>
    public const double Size = 0.05;

    private const int Shuffles = 199;

    /// <summary>The sum of squares that the global fit leaves in each shuffled series.</summary>
    public static Plan<ReplicationResults> Draws(PriceSample sample, double box, long seed)
    {
        ReplicationKernel CreateKernel()
        {
            var walk = new PriceSample(sample.LogPrices.Length);
            var estimators = new StorageEstimators(walk, box);
            return (shuffle, sumOfSquares, cancellation) =>
            {
                Shuffle(sample, JobSeed.Stream(seed, RandomPurpose.Bootstrap, draw: shuffle, channel: 1), walk);
                if (!walk.Prepare())
                    return "prices too far from their trend";
                sumOfSquares[0] = StorageEstimate.Of(walk, estimators.OneStep(cancellation)).SumOfSquares;
                return null;
            };
        }

        return Plan.Replications("shuffles", Shuffles, outputs: 1, Math.Max(1, 5000 / sample.Count), CreateKernel);
    }

    /// <summary>With its simulation error. A tie, or a shuffle that cannot be fitted, counts for the walk.</summary>
    public static (double P, double Error) PValue(StorageEstimate fit, ReplicationResults shuffles)
    {
        var worse = Enumerable.Range(0, Shuffles).Count(i => shuffles.Row(i)[0] > fit.SumOfSquares * (1 + 1e-9));
        var p = (1.0 + Shuffles - worse) / (Shuffles + 1);
        return (p, Significance.ErrorOfShare(p, Shuffles));
    }

    private static void Shuffle(PriceSample sample, RandomStream stream, PriceSample walk)
    {
        var (keys, rows) = (new double[sample.Count], Enumerable.Range(0, sample.Count).ToArray());
        stream.FillUniform(keys);
        Array.Sort(keys, rows);
        walk.LogPrices[0] = 0;
        foreach (var (t, row) in rows.Index())
            walk.LogPrices[t + 1] = walk.LogPrices[t] + (sample.LogPrices[row + 1] - sample.LogPrices[row]);
    }
}

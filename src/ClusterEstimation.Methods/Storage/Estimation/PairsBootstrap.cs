using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>Global fits to resampled rows. The errors are martingale differences, so rows need no blocks.</summary>
internal static class PairsBootstrap
{
    /// <summary>Each draw's λ, p* and γ, of which the first two are NaN if it has no stock-out.</summary>
    public static Plan<ReplicationResults> Draws(
        PriceSample sample, StorageOptions settings, long seed, long replication) =>
        Plan.Replications("bootstrap", settings.Draws, outputs: 3, blockSize: Math.Max(1, 5000 / sample.Count), () =>
        {
            var estimators = new StorageEstimators(sample, settings.Box);
            return (draw, estimates, cancellation) =>
            {
                estimators.Resample(
                    JobSeed.Stream(seed, RandomPurpose.Bootstrap, replication, draw), estimates, cancellation);
                return null;
            };
        });

    /// <summary>
    /// The percentile intervals of λ, p* and γ. A draw that does not identify a parameter counts as beyond both ends.
    /// </summary>
    public static (double Lower, double Upper)[] Percentiles(ReplicationResults draws, StorageOptions settings) =>
        Enumerable.Range(0, 3).Select(parameter =>
        {
            double[] sorted = [.. Enumerable.Range(0, settings.Draws).Select(draw => draws.Row(draw)[parameter]).Where(double.IsFinite).Order()];
            var rank = (int)TailCounts.RejectionRank(settings.Draws, settings.Level, Tail.TwoSided) - (settings.Draws - sorted.Length);
            return rank >= 1 ? (sorted[rank - 1], sorted[^rank]) : (0, double.PositiveInfinity);
        }).ToArray();
}

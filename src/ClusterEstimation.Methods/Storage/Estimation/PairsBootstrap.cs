using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>Percentile intervals from global fits to resampled rows. The errors are martingale differences, so rows need no blocks.</summary>
internal static class PairsBootstrap
{
    /// <summary>The intervals of λ, p* and γ. A draw that does not identify a parameter counts as beyond both of its ends.</summary>
    public static Plan<(double Lower, double Upper)[]> Intervals(PriceSample sample, StorageOptions settings, long seed, long replication) =>
        Plan.Replications("bootstrap", settings.Draws, outputs: 3, blockSize: Math.Max(1, 5000 / sample.Count), () =>
        {
            var estimators = new StorageEstimators(sample, settings.Box);
            return (draw, estimates, cancellation) =>
            {
                estimators.Resample(new RandomStream(seed, RandomPurpose.Bootstrap, replication, draw), estimates, cancellation);
                return null;
            };
        }).Select(draws => Enumerable.Range(0, 3).Select(parameter =>
        {
            double[] sorted = [.. Enumerable.Range(0, settings.Draws).Select(draw => draws.Row(draw)[parameter]).Where(double.IsFinite).Order()];
            var rank = (int)TailCounts.RejectionRank(settings.Draws, settings.Level, Tail.TwoSided) - (settings.Draws - sorted.Length);
            return rank >= 1 ? (sorted[rank - 1], sorted[^rank]) : (0, double.PositiveInfinity);
        }).ToArray());
}

using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Estimators;

/// <summary>The samples of consecutive replications, in whatever layout suits their sampler and estimators.</summary>
internal interface ISamples
{
    /// <summary>
    /// Why there is no sample at this place in the batch, in a few fixed words; null if there is one.
    /// </summary>
    string? WhyMissing(int sample);

    /// <summary>A sample as a table that a fit can read, for <c>clest replay</c>.</summary>
    Table Describe(int sample);
}

/// <summary>Draws samples on one thread, each from streams that are keyed by the number of its replication.</summary>
internal interface ISampler<out TSamples> : IDisposable
    where TSamples : ISamples
{
    /// <summary>The most samples that it draws at once.</summary>
    int Capacity { get; }

    /// <summary>The next call may overwrite them.</summary>
    TSamples Draw(long firstReplication, int count, CancellationToken cancellation);
}

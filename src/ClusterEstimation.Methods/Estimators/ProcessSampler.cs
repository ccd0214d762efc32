using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Estimators;

/// <summary>Draws the observed variables of a process, at the start of each free parameter.</summary>
internal sealed class ProcessSampler(Process process, int burn, int sampleSize, long seed) : ISampler<SampleList>
{
    public const string Explodes = "the sample explodes";

    private const int MostNumbersToBatch = 1 << 17;

    private readonly OnePath _path = OnePath.For(process, burn, sampleSize);
    private readonly double[] _values = process.Hoisted(process.Start);

    /// <summary>Enough for an estimator to fill its lanes, unless that would hold much memory.</summary>
    public int Capacity => (long)sampleSize * process.ObservedCount <= MostNumbersToBatch ? 8 : 1;

    public SampleList Draw(long firstReplication, int count, CancellationToken cancellation)
    {
        var samples = new Sample?[count];
        for (var i = 0; i < count; i++)
        {
            var shocks = JobSeed.Stream(seed, RandomPurpose.Data, firstReplication + i);
            if (_path.Draw(_values, shocks, cancellation) is { } columns)
                samples[i] = new Sample(process.Observed, columns);
        }

        return new SampleList(firstReplication, samples, Explodes);
    }

    public void Dispose()
    {
    }
}

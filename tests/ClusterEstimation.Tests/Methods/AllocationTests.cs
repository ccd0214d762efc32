using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Tests.Methods;

/// <summary>A kernel may allocate as it is set up, and for its results, but not in its loops over periods, paths or cells.</summary>
/// <remarks>Simulated moments and learning copy each sample's moments or series, which is small beside simulating paths or sweeping cohorts.</remarks>
public class AllocationTests
{
    [Theory]
    [InlineData("bubbles.monte-carlo, replications: 64, fit: {null_draws: 199}", 0)]
    [InlineData("sme.monte-carlo, replications: 16, truth: {model: cir}, fit: {lag: 5}", 25)]
    [InlineData("storage.monte-carlo, replications: 200", 0)]
    [InlineData("peso.monte-carlo, replications: 400", 0)]
    [InlineData("learning.monte-carlo, replications: 8", 5)]
    [InlineData("regression.monte-carlo, replications: 64, units: 4, truth: {model: {shocks: [x, z, e], equations: [y = y(-1) / 2 + x + e]}}, "
        + "fit: [{formula: y ~ x | unit, cluster: unit, errors: [hc3, cr3, wild], tests: [x = 0]}, {formula: y ~ 1 | y(-1) ~ x(-1) + z, estimator: [liml, gmm]}]", 0)]
    public void A_replication_allocates_only_so_many_arrays_as_long_as_its_sample(string job, int arrays)
    {
        var (shorter, longer) = (BytesPerReplication(job, 150), BytesPerReplication(job, 600));
        Assert.True(longer - shorter < (arrays + 1) * 450 * sizeof(double), $"{shorter:F0} bytes, and then {longer:F0}.");
    }

    private static double BytesPerReplication(string text, int size)
    {
        var design = Written.Job($"{{method: {text}, sample_size: {size}}}").Designs[0];
        using var replicator = new Replicator(design.Layout, design.Prepare().RunInline());
        var count = design.StudySettings.Replications;
        long AllocatedIn(long first)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var number = first; number < first + count; number++)
                replicator.Run(number, number + 1, CancellationToken.None);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedIn(0);
        return AllocatedIn(count) / (double)count;
    }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>Tests the true value in sample after sample, which tells whether the set would hold it.</summary>
/// <param name="set">The test.</param>
/// <param name="columns">For each variable that it observes, the column of a sample that holds it.</param>
/// <param name="truth">The true values of the set's parameters, and of the others where the true model has them.</param>
internal sealed class SetEstimator(SetDesign set, int[] columns, double[] truth) : IEstimator<SampleList>, IEstimatorKernel<SampleList>
{
    private long Seed { get; init; }

    public string Name => set.Exact is null ? "s-set" : "monte-carlo-set";

    public IReadOnlyList<Reported> Quantities => [new(string.Join(", ", set.Names), Outputs.PValueOfTruth)];

    public IEstimatorKernel<SampleList> CreateKernel(long seed) => new SetEstimator(set, columns, truth) { Seed = seed };

    public void Estimate(SampleList samples, ReadOnlySpan<EstimatorOutputs> outputs, CancellationToken cancellation)
    {
        for (var i = 0; i < outputs.Length; i++)
        {
            if (samples[i] is not { } sample)
                continue;
            try
            {
                var shocks = JobSeed.Stream(Seed, RandomPurpose.Shocks, samples.ReplicationOf(i));
                var cell = set.CreateTest(Array.ConvertAll(columns, column => sample.Columns[column]), shocks)
                    .Test([truth], cancellation);
                if (cell.Trouble is { } trouble)
                    outputs[i].Fail(trouble);
                else
                    outputs[i].PValue(0, cell.PValue);
            }
            catch (JobFailedException failure) when (failure.Cause is not null)
            {
                outputs[i].Fail(failure.Cause);
            }
        }
    }

    public void Dispose()
    {
    }
}

using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Methods.Estimators;

/// <summary>A parameter or test that an estimator reports, and the numbers that it gives for it.</summary>
internal sealed record Reported(string Parameter, Outputs Outputs);

/// <summary>
/// An estimator with all its options, before it has seen a sample. It knows nothing of where samples come from.
/// </summary>
/// <typeparam name="TSamples">The form in which it takes them.</typeparam>
internal interface IEstimator<in TSamples>
    where TSamples : ISamples
{
    /// <summary>What results call it. No two in a study have the same.</summary>
    string Name { get; }

    /// <summary>At least one, in the order in which its kernel numbers them.</summary>
    IReadOnlyList<Reported> Quantities { get; }

    /// <param name="seed">The job's, for any random numbers that the estimator draws itself.</param>
    IEstimatorKernel<TSamples> CreateKernel(long seed);
}

/// <summary>
/// An estimator at work on one thread. It may hold scratch space or an outside process until it is disposed.
/// </summary>
internal interface IEstimatorKernel<in TSamples> : IDisposable
    where TSamples : ISamples
{
    /// <summary>A sample's numbers must not depend on the other samples, in this batch or an earlier one.</summary>
    /// <param name="samples">They must not be changed, since other estimators get them too.</param>
    /// <param name="outputs">One for each sample. What is written for a missing sample is discarded.</param>
    /// <param name="cancellation">Check it several times a second.</param>
    void Estimate(TSamples samples, ReadOnlySpan<EstimatorOutputs> outputs, CancellationToken cancellation);
}

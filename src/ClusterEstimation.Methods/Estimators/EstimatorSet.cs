using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Methods.Estimators;

/// <summary>The named estimators of a study, which all see the same samples.</summary>
internal sealed class EstimatorSet<TSamples>
    where TSamples : ISamples
{
    private readonly IReadOnlyList<IEstimator<TSamples>> _estimators;

    public EstimatorSet(params IReadOnlyList<IEstimator<TSamples>> estimators)
    {
        // A study's layout tells estimators apart by the names in their quantities.
        if (estimators.Where(one => one.Quantities.Count > 0).DistinctBy(one => one.Name).Count() < estimators.Count)
            throw new ArgumentException("Each estimator needs its own name and at least one quantity.", nameof(estimators));
        _estimators = estimators;
    }

    public IReadOnlyList<Quantity> Quantities =>
    [
        .. from estimator in _estimators
           from quantity in estimator.Quantities
           select new Quantity(estimator.Name, quantity.Parameter, quantity.Outputs),
    ];

    /// <summary>A kernel that draws samples and applies every estimator to them. It owns the sampler.</summary>
    public IBatchKernel CreateKernel(ISampler<TSamples> sampler, long seed)
    {
        var kernel = new Kernel(sampler);
        try
        {
            foreach (var estimator in _estimators)
                kernel.Estimators.Add(estimator.CreateKernel(seed));
            return kernel;
        }
        catch
        {
            kernel.Dispose();
            throw;
        }
    }

    private sealed class Kernel(ISampler<TSamples> sampler) : IBatchKernel
    {
        /// <summary>The replications that were last filled, which a caller usually brings again, and their outputs by estimator.</summary>
        private Replication[] _batch = [];

        private EstimatorOutputs[][] _outputs = [];

        public List<IEstimatorKernel<TSamples>> Estimators { get; } = [];

        public int Capacity => sampler.Capacity;

        public void Run(ReadOnlySpan<Replication> batch, CancellationToken cancellation)
        {
            var samples = sampler.Draw(batch[0].Number, batch.Length, cancellation);
            UseOutputsOf(batch);
            for (var estimator = 0; estimator < Estimators.Count; estimator++)
                Estimators[estimator].Estimate(samples, _outputs[estimator].AsSpan(0, batch.Length), cancellation);

            // An estimator with a sample in each vector lane cannot skip one, so this comes after them.
            for (var i = 0; i < batch.Length; i++)
            {
                if (samples.WhyMissing(i) is { } cause)
                    batch[i].Discard(cause);
                else if (batch[i].WantsSample)
                    batch[i].Sample = samples.Describe(i);
                batch[i].FailIncomplete();
            }
        }

        public void Dispose() => DisposeFrom(0);

        private void UseOutputsOf(ReadOnlySpan<Replication> batch)
        {
            var isKnown = batch.Length <= _batch.Length;
            for (var i = 0; isKnown && i < batch.Length; i++)
                isKnown = batch[i] == _batch[i];
            if (isKnown)
                return;
            _batch = [.. batch];
            _outputs = [.. Estimators.Select((_, estimator) => Array.ConvertAll(_batch, replication => replication.Of(estimator)))];
        }

        /// <summary>Nested, so that one that throws does not leave the others open.</summary>
        private void DisposeFrom(int estimator)
        {
            using IDisposable own = estimator < Estimators.Count ? Estimators[estimator] : sampler;
            if (estimator < Estimators.Count)
                DisposeFrom(estimator + 1);
        }
    }
}

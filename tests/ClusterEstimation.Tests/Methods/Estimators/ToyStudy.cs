using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Tests.Methods.Estimators;

internal sealed record ToySettings : StudySettings
{
    [Setting("The number of observations.", AtLeast = 2)]
    public int SampleSize { get; init; } = 25;

    [Setting("Samples in a batch.", AtLeast = 1)]
    public int Capacity { get; init; } = 8;

    [Setting("Every so many samples, one is missing; 0 for none.", AtLeast = 0)]
    public int MissEvery { get; init; }
}

/// <summary>Standard normal samples, for any estimators. It keeps count of what is started and disposed.</summary>
internal sealed class ToyStudy(params ToyEstimator[] estimators) : Study<ToySettings>
{
    private readonly EstimatorSet<SampleList> _estimators = new(estimators);

    public override string Name => "test.toy";

    public override string Description => "Applies estimators to standard normal samples.";

    public int SamplersOpen { get; private set; }

    public List<int> BatchSizes { get; } = [];

    protected override IReadOnlyList<Quantity> Quantities(ToySettings settings) => _estimators.Quantities;

    protected override Plan<Experiment> Prepare(ToySettings settings, long seed)
    {
        IBatchKernel CreateKernel()
        {
            SamplersOpen++;
            return _estimators.CreateKernel(new Sampler(this, settings, seed), seed);
        }

        return Plan.Done(new Experiment(CreateKernel, new Dictionary<string, double> { ["mu"] = 0 }) { BlockSize = 20 });
    }

    private sealed class Sampler(ToyStudy study, ToySettings settings, long seed) : ISampler<SampleList>
    {
        public int Capacity => settings.Capacity;

        public SampleList Draw(long firstReplication, int count, CancellationToken cancellation)
        {
            study.BatchSizes.Add(count);
            return new(firstReplication, [.. Enumerable.Range(0, count).Select(i => Draw(firstReplication + i))], "no sample");
        }

        public void Dispose() => study.SamplersOpen--;

        private Sample? Draw(long replication)
        {
            if (settings.MissEvery > 0 && replication % settings.MissEvery == 0)
                return null;
            var values = new double[settings.SampleSize];
            new RandomStream(seed, RandomPurpose.Data, replication).FillNormal(values);
            return new Sample(["y"], [values]);
        }
    }
}

/// <summary>
/// Estimates <c>mu</c> as a test tells it. Like an estimator that works in lanes, it does not skip missing samples.
/// </summary>
internal sealed class ToyEstimator(string name, Action<double[], EstimatorOutputs> estimate) : IEstimator<SampleList>
{
    public string Name => name;

    public IReadOnlyList<Reported> Quantities => [new("mu", Outputs.EstimateAndError)];

    public int KernelsOpen { get; private set; }

    public bool CanStart { get; init; } = true;

    public bool CanStop { get; init; } = true;

    public IEstimatorKernel<SampleList> CreateKernel(long seed)
    {
        KernelsOpen += CanStart ? 1 : throw new InvalidOperationException("It cannot start.");
        return new Kernel(this, estimate);
    }

    private sealed class Kernel(ToyEstimator owner, Action<double[], EstimatorOutputs> estimate) : IEstimatorKernel<SampleList>
    {
        public void Estimate(SampleList samples, ReadOnlySpan<EstimatorOutputs> outputs, CancellationToken cancellation)
        {
            for (var i = 0; i < outputs.Length; i++)
                estimate(samples[i]?.Columns[0] ?? [1e6], outputs[i]);
        }

        public void Dispose()
        {
            owner.KernelsOpen--;
            if (!owner.CanStop)
                throw new IOException("It cannot stop.");
        }
    }
}

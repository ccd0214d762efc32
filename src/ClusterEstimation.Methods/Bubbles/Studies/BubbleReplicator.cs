using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.Studies;

/// <summary>The kernel of <see cref="BubbleStudy"/>: one sample, its root, and each test's p-values.</summary>
internal sealed class BubbleReplicator(
    BubbleStudySettings settings, BubbleDesign design, double rate, SimulatedNull? exact, SimulatedNull? diffusion, long seed)
{
    /// <summary>Least squares is the first estimator, then comes each test, and last the second statistic.</summary>
    private const int FirstTest = 1;

    private readonly RootLaw _truth = design.Truth.Root(design.Scale);
    private readonly Departure _departure = settings.Truth.Departure;
    private readonly double _testedMean = design.Tested.Root(design.Scale).Mean;
    private readonly PathStatistics<Lane128> _statistics = new(settings.SampleSize);
    private readonly bool _hasBootstrap = settings.Fit.Test.Any(test => test.IsBootstrap());

    public void Run(Replication replication, CancellationToken cancellation)
    {
        var stream = JobSeed.Stream(seed, RandomPurpose.Data, replication.Number);
        _statistics.Draw(stream);
        if (_departure != default)
            _statistics.Depart(_truth, _departure, settings.Truth.Sigma);
        var (lanes, ratio) = _statistics.Measure(_truth);
        replication.Estimate(0, _truth.Mean + lanes[0]);
        replication.Estimate(1, rate * lanes[0]);

        // Only the bootstraps need the series itself, which unlike its statistics can overflow.
        var (deviation, sample) = (lanes[0] + (_truth.Mean - _testedMean), _hasBootstrap || replication.WantsSample ? Sample(stream, replication) : null);
        foreach (var (i, test) in settings.Fit.Test.Index())
        {
            var counts = test switch
            {
                BubbleTest.Parametric => exact!.AroundDeviation(deviation),
                BubbleTest.Asymptotic => diffusion!.AroundDeviation(deviation * settings.SampleSize / NullDistributions.DiffusionSteps),
                _ when sample is null or { IsBeyondPrecision: true } => null,
                _ => NullDistributions.FromResiduals(test, sample, [_testedMean], settings.Fit.Draws, stream with { Purpose = RandomPurpose.Bootstrap })
                    .RunInline(cancellation),
            };
            var outputs = replication.Of(FirstTest + i);
            if (counts is null)
                outputs.Fail("the series grew too far to be stored");
            for (var k = 0; counts is not null && k < settings.Fit.Tail.Count; k++)
                outputs.PValue(k, counts.P(0, settings.Fit.Tail[k]));
        }

        if (settings.Fit.SecondStatistic)
        {
            var least = Math.Min(exact!.AroundDeviation(deviation).P(0, Tail.TwoSided), exact.AroundVarianceRatio(ratio[0]).P(0, Tail.TwoSided));
            replication.Of(FirstTest + settings.Fit.Test.Count).PValue(0, Math.Min(1, 2 * least));
        }
    }

    private ObservedSeries? Sample(RandomStream stream, Replication replication)
    {
        var path = new double[settings.SampleSize];
        if (!BubbleSimulation.Simulate(_truth, settings.Truth.Sigma, stream, path, _departure))
            return null;
        if (replication.WantsSample)
            replication.Sample = BubbleSimulation.Tabulate(path, initialPrice: null);
        return new ObservedSeries(new Series(path));
    }
}

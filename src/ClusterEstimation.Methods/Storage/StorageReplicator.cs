using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Storage.Estimation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Storage;

/// <summary>The kernel of <see cref="StorageStudy"/>: one sample, and each estimator's three numbers.</summary>
internal sealed class StorageReplicator
{
    private const string NoStockout = "no stock-out";

    private readonly StorageStudySettings _settings;
    private readonly int? _stride;
    private readonly long _seed;
    private readonly StorageParameters _truth;
    private readonly PricePath _path;
    private readonly PriceSample _sample;
    private readonly StorageEstimators _estimators;

    public StorageReplicator(StorageStudySettings settings, StorageMarket market, Policy policy, int? stride, long seed)
    {
        (_settings, _stride, _seed) = (settings, stride, seed);
        _truth = new StorageParameters(PortableMath.Log(settings.Truth.Lambda), PortableMath.Log(policy.Threshold), market.Gamma);
        (_path, _sample) = (new PricePath(market, policy, settings.SampleSize), new PriceSample(settings.SampleSize));
        _estimators = new StorageEstimators(_sample, settings.Fit.Box);
    }

    public void Run(Replication replication, CancellationToken cancellation)
    {
        // A window is simulated from its own place in one sequence of shocks. It joins the long path at that path's first stock-out in the burn-in.
        var (stream, skipped) = _stride is { } stride ? (0L, replication.Number * stride) : (replication.Number, 0L);
        var cause = _path.Simulate(JobSeed.Stream(_seed, RandomPurpose.Data, stream), skipped, _sample.LogPrices);
        if (cause is null && replication.WantsSample)
            replication.Sample = _path.Describe(_sample.LogPrices);
        if (cause is not null || !_sample.Prepare())
        {
            replication.FailAll(cause ?? "prices too far from their trend");
            return;
        }

        for (var i = 0; i < _settings.Estimators.Count; i++)
            Estimate(_settings.Estimators[i], replication.Of(i), replication.Number, cancellation);
    }

    private static void Record(EstimatorOutputs outputs, StorageEstimate fit, double[] errors)
    {
        var values = fit.Values;
        for (var i = 0; i < values.Length; i++)
            outputs.Estimate(i, values[i], errors[i]);
        if (!double.IsNaN(errors[^1]))
            return;
        outputs.Fail(fit.Stockouts switch
        {
            0 => NoStockout,
            < ThresholdRules.FewestRows => "too few stock-outs for standard errors",
            _ when fit.Count - fit.Stockouts < ThresholdRules.FewestRows => "too few rows with storage for standard errors",
            _ => "singular covariance",
        });
    }

    private void Estimate(StorageEstimator estimator, EstimatorOutputs outputs, long replication, CancellationToken cancellation)
    {
        switch (estimator)
        {
            case StorageEstimator.OneStep:
                var oneStep = Record(outputs, _estimators.OneStep(out var onEdge, cancellation));
                if (onEdge)
                    outputs.Flag("trend on the edge of the box");
                if (_settings.Fit.Draws > 0)
                    Bootstrap(outputs, oneStep, replication, cancellation);
                break;
            case StorageEstimator.TwoStep:
                var twoStep = _estimators.TwoStep();
                Record(outputs, twoStep, twoStep.Errors);
                outputs.Estimate(0, twoStep.Parameters.Lambda);
                break;
            case StorageEstimator.LogLinear:
                foreach (var (i, value) in _estimators.LogLinear(cancellation).Index())
                {
                    outputs.Estimate(i, value);
                    if (double.IsNaN(value))
                        outputs.Fail(NoStockout);
                }

                break;
            default:
                if (_estimators.Local(_truth) is { } local)
                    Record(outputs, local);
                else
                    outputs.Fail("no convergence");
                break;
        }
    }

    private void Bootstrap(
        EstimatorOutputs outputs, StorageEstimate fit, long replication, CancellationToken cancellation)
    {
        var draws = PairsBootstrap.Draws(_sample, _settings.Fit, _seed, replication).RunInline(cancellation);
        if (_settings.Fit.Interval == StorageInterval.Percentile)
        {
            foreach (var (i, (lower, upper)) in PairsBootstrap.Percentiles(draws, _settings.Fit).Index())
                outputs.Interval(i, lower, upper);
            return;
        }

        var intervals = new StorageIntervals(_sample, fit, draws, _settings.Fit.Level);
        foreach (var (i, interval) in intervals.OfParameters.Index())
            outputs.Interval(i, interval.Lower.Value, interval.Upper.Value);
        outputs.PValue(StorageEstimate.Names.Length, intervals.NoTrend.P);
    }

    private StorageEstimate Record(EstimatorOutputs outputs, StorageParameters parameters)
    {
        var fit = StorageEstimate.Of(_sample, parameters);
        Record(outputs, fit, _settings.StandardErrors == StorageErrors.Paper ? fit.PaperErrors : fit.Errors);
        return fit;
    }
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Peso.Gmm;
using ClusterEstimation.Methods.Peso.Likelihood;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Peso.Estimation;

/// <summary>The kernel of <see cref="PesoStudy"/>: one sample, and each estimator and test on it.</summary>
internal sealed class PesoReplicator(PesoEstimationSettings options, PesoEconomy economy, long seed)
{
    public const string OnBound = "alpha on a bound, so no errors";

    private readonly int[] _ofLikelihood = options.OfLikelihood;
    private readonly PesoEstimator[] _estimators = [.. options.Estimator];
    private readonly PesoSample _sample = new(economy);
    private readonly GmmEstimator _gmm = new(options, economy.Rows, hasPowers: options.Estimator.Contains(PesoEstimator.Polynomial));
    private readonly Lazy<ShiftSolver> _solver = new(LazyThreadSafetyMode.None);
    private readonly bool _needsSeries = options.Draws > 0 || options.Estimator.Any(estimator => estimator > PesoEstimator.Optimal);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Replication replication, CancellationToken cancellation)
    {
        var stream = JobSeed.Stream(seed, RandomPurpose.Data, replication.Number);
        if (!_sample.Draw(stream, cancellation))
        {
            replication.FailAll(PesoSample.NoPath);
            return;
        }

        if (replication.WantsSample)
            replication.Sample = _sample.Tabulate();
        _gmm.Load(_sample.Y, _sample.X);
        var series = _needsSeries ? new PesoSeries([.. _sample.Y], [.. _sample.X], options.Lags) : null;
        for (var i = 0; i < _estimators.Length; i++)
        {
            var (estimator, outputs) = (_estimators[i], replication.Of(i));
            if (estimator > PesoEstimator.Optimal && (!series!.IsStationary || options.C <= series.Highest))
                outputs.Fail(series.IsStationary ? "x passed fit.c" : PesoSeries.NotStationary);
            else if (estimator == PesoEstimator.Ml)
                Record(outputs, series!, cancellation);
            else if (estimator == PesoEstimator.Optimal)
                Record(outputs, estimator, _gmm.With(_sample.OptimalInstrument(stream, cancellation)));
            else
                Record(outputs, estimator, _gmm.Fit(estimator, series, stream, cancellation));
        }

        if (options.Draws == 0)
            return;
        var tests = LinearityTests.Run(series!, options.Draws, stream).RunInline(cancellation);
        var (reset, sup) = (replication.Of(_estimators.Length), replication.Of(_estimators.Length + 1));
        reset.PValue(0, tests.ResetP);
        sup.PValue(0, tests.SupP);
        if (!series!.IsStationary)
            sup.Fail(PesoSeries.NotStationary);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(EstimatorOutputs outputs, PesoEstimator set, GmmOutcome outcome)
    {
        if (outcome.Estimate is not { } fit)
        {
            outputs.Fail(outcome.Cause);
            return;
        }

        for (var i = 0; i < Coefficients.Names.Length; i++)
            outputs.Estimate(i, fit.Values[i], fit.Errors[i]);
        if (options.AndersonRubin)
            Record(outputs, _gmm.Sets(set), fit.Values);
        if (fit.IsOnBound)
            outputs.Fail(OnBound);
    }

    /// <summary>An empty set must count as a miss and not as a failure, so it stands as the estimate alone.</summary>
    private static void Record(EstimatorOutputs outputs, RobustSets sets, Coefficients estimates)
    {
        var isEmpty = sets.Pieces.Count == 0;
        for (var i = 0; i < Coefficients.Names.Length; i++)
            outputs.Interval(i, isEmpty ? estimates[i] : sets[i].Lower, isEmpty ? estimates[i] : sets[i].Upper);
        if (isEmpty)
            outputs.Flag("empty Anderson-Rubin set");
    }

    private void Record(EstimatorOutputs outputs, PesoSeries series, CancellationToken cancellation)
    {
        var likelihood = new PesoLikelihood(series, options, _solver.Value);
        if (new MaximumLikelihood(options, () => likelihood).Run().RunInline(cancellation) is not { Estimate: var estimate } fit)
        {
            outputs.Fail(ShiftSolver.TooPersistent);
            return;
        }

        foreach (var (i, parameter) in _ofLikelihood.Index())
        {
            outputs.Estimate(i, estimate.Values[parameter], estimate.Errors[parameter]);
            if (fit.Intervals.TryGetValue(parameter, out var ends))
                outputs.Interval(i, ends.Lower.Value, ends.Upper.Value);
        }

        if (!estimate.Peak.Converged)
            outputs.Flag("no convergence");
        else if (double.IsNaN(estimate.Errors[MlEstimate.Beta]))
            outputs.Fail("the Hessian is indefinite, so no errors");
        else if (likelihood.OnBounds(estimate.Peak.Point).Select(coordinate => MlEstimate.Names[MlEstimate.OfCoordinate[coordinate]])
            .FirstOrDefault() is { } name)
            outputs.Fail($"{name} on a bound, so no error for it");
    }
}

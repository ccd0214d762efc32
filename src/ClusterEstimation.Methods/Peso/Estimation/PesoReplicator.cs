using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Peso.Gmm;
using ClusterEstimation.Methods.Peso.Likelihood;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Peso.Estimation;

/// <summary>The kernel of <see cref="PesoStudy"/>: one sample, and each estimator and test on it.</summary>
internal sealed class PesoReplicator(PesoEstimationSettings options, PesoEconomy economy, long seed)
{
    private readonly PesoEstimator[] _estimators = [.. options.Estimator];
    private readonly PesoSample _sample = new(economy);
    private readonly GmmEstimator _gmm = new(options, economy.Rows, hasPowers: options.Estimator.Contains(PesoEstimator.Polynomial));
    private readonly Lazy<ShiftSolver> _solver = new(LazyThreadSafetyMode.None);
    private readonly bool _needsSeries = options.Draws > 0 || options.Estimator.Any(estimator => estimator > PesoEstimator.Optimal);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Replication replication, CancellationToken cancellation)
    {
        var (stream, first) = (new RandomStream(seed, RandomPurpose.Data, replication.Number), 0);
        if (!_sample.Draw(stream, cancellation))
        {
            replication.FailAll(PesoSample.NoPath);
            return;
        }

        if (replication.WantsSample)
            replication.Sample = _sample.Tabulate();
        _gmm.Load(_sample.Y, _sample.X);
        var series = _needsSeries ? new PesoSeries([.. _sample.Y], [.. _sample.X], options.Lags) : null;
        foreach (var estimator in _estimators)
        {
            if (estimator > PesoEstimator.Optimal && (!series!.IsStationary || options.C <= series.Highest))
                replication.Fail(first, series.IsStationary ? "x passed fit.c" : PesoSeries.NotStationary);
            else if (estimator == PesoEstimator.Ml)
                Record(replication, first, series!, cancellation);
            else if (estimator == PesoEstimator.Optimal)
                Record(replication, first, _gmm.With(_sample.OptimalInstrument(stream, cancellation)));
            else
                Record(replication, first, _gmm.Fit(estimator, series, stream, cancellation));
            first += estimator == PesoEstimator.Ml ? PesoStudy.OfLikelihood : Coefficients.Names.Length;
        }

        if (options.Draws == 0)
            return;
        var tests = LinearityTests.Run(series!, options.Draws, stream).RunInline(cancellation);
        replication.PValue(first, tests.ResetP);
        replication.PValue(first + 1, tests.SupP);
        if (!series!.IsStationary)
            replication.Fail(first + 1, PesoSeries.NotStationary);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Record(Replication replication, int first, GmmOutcome outcome)
    {
        if (outcome.Estimate is not { } fit)
        {
            replication.Fail(first, outcome.Cause);
            return;
        }

        for (var i = 0; i < Coefficients.Names.Length; i++)
            replication.Estimate(first + i, fit.Values[i], fit.Errors[i]);
        if (fit.IsOnBound)
            replication.Fail(first, "alpha on a bound, so no errors");
    }

    private void Record(Replication replication, int first, PesoSeries series, CancellationToken cancellation)
    {
        var likelihood = new PesoLikelihood(series, options, _solver.Value);
        if (new MaximumLikelihood(options, () => likelihood).Run().RunInline(cancellation) is not { Estimate: var estimate } fit)
        {
            replication.Fail(first, ShiftSolver.TooPersistent);
            return;
        }

        for (var i = 0; i < PesoStudy.OfLikelihood; i++)
            replication.Estimate(first + i, estimate.Values[i], estimate.Errors[i]);
        foreach (var (i, (lower, upper)) in fit.Intervals)
            replication.Interval(first + i, lower.Value, upper.Value);
        if (!estimate.Peak.Converged)
            replication.Fail(first, "no convergence" + Replication.Kept);
        else if (double.IsNaN(estimate.Errors[MlEstimate.Beta]))
            replication.Fail(first, "the Hessian is indefinite, so no errors");
        else if (likelihood.OnBounds(estimate.Peak.Point).Select(coordinate => MlEstimate.Names[MlEstimate.OfCoordinate[coordinate]])
            .FirstOrDefault() is { } name)
            replication.Fail(first, $"{name} on a bound, so no error for it");
    }
}

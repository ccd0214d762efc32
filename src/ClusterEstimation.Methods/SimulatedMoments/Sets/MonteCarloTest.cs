using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Optimisers;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>Ranks the data's targets among those of samples like the data, with the same shocks at every value: Dufour (2006).</summary>
/// <remarks>The data enter the mean and the covariance as each sample does, which keeps the test exact.</remarks>
internal sealed class MonteCarloTest : ICellTest
{
    /// <summary>Where the largest p is sought: so many points for each other parameter, within so many errors.</summary>
    private const int PointsForEach = 16, Reach = 3;

    private readonly SetDesign _set;
    private readonly FitDesign _design;
    private readonly STest? _concentrating;
    private readonly double[][] _columns;
    private readonly RandomStream _shocks;
    private readonly SimulatedTargets _simulated;
    private readonly ObservedTargets? _data;

    /// <summary>A mean(…) inside a series must not favour the data, so it is taken from one more simulated sample.</summary>
    private readonly LayoutSampler? _forMeans;

    /// <param name="set">The test.</param>
    /// <param name="concentrating">Estimates the other parameters, if there are any.</param>
    /// <param name="columns">The sample.</param>
    /// <param name="shocks">Those of its fit.</param>
    public MonteCarloTest(SetDesign set, STest? concentrating, double[][] columns, RandomStream shocks)
    {
        (_set, _design, _concentrating, _columns) = (set, set.Exact!, concentrating, columns);
        _shocks = shocks with { Purpose = RandomPurpose.Bootstrap };
        var targets = _design.Targets!;
        _data = _design.Conditions.IsPublished ? null : new ObservedTargets(_design.Conditions, targets);
        _simulated = _design.Simulating(_data is null ? targets.Model : targets.Data, reused: set.Draws);
        _simulated.Use(_shocks, columns);
        _forMeans = targets.Means.Count == 0 ? null : new LayoutSampler(targets.Terms.Process, targets.Layout, _design.Burn, seed: 0);
    }

    public Cell Test(IReadOnlyList<double[]> starts, CancellationToken cancellation)
    {
        if (_concentrating is null)
            return At(starts[0], cancellation);
        var fitted = _concentrating.Test(starts, cancellation);
        if (!double.IsFinite(fitted.Statistic))
            return fitted;
        var points = _set.Options.Others == OtherParameters.Project ? Around(fitted.Point, cancellation) : [];
        return points.Prepend(fitted.Point).Select(point => At(point, cancellation)).MaxBy(cell => cell.PValue)!;
    }

    /// <summary>Of the first sample. With one target it is twice the smaller tail. Ties count against rejection.</summary>
    private static (double Distance, double PValue) Rank(double[] samples, int width)
    {
        var all = Matrices.Build.DenseOfRowMajor(samples.Length / width, width, samples);
        var means = all.ColumnSums() / all.RowCount;
        var centred = all.MapIndexed((_, j, value) => value - means[j], Zeros.Include);
        var inverse = TargetCovariance.Across(samples, width).GeneralisedInverse();
        var distances = (centred * inverse).PointwiseMultiply(centred).RowSums();
        var asFar = width == 1
            ? 2 * Math.Min(samples.Count(value => value >= samples[0]), samples.Count(value => value <= samples[0]))
            : distances.Count(distance => distance >= distances[0] * (1 - 1e-10));
        return (distances[0], Math.Min(1, (double)asFar / all.RowCount));
    }

    private IEnumerable<double[]> Around(double[] centre, CancellationToken cancellation)
    {
        var errors = _concentrating!.ErrorsOfOthers(centre, cancellation);
        for (var number = 1; number <= PointsForEach * _set.Others.Length; number++)
        {
            double[] point = [.. centre];
            foreach (var (k, i) in _set.Others.Index())
            {
                var reach = double.IsFinite(errors[k]) ? Reach * errors[k] : Math.Max(1, Math.Abs(centre[i]));
                var (low, high) = (Math.Max(_design.Lower[i], centre[i] - reach), Math.Min(_design.Upper[i], centre[i] + reach));
                point[i] = low + ((high - low) * Sobol.Coordinate(number, k));
            }

            yield return point;
        }
    }

    private Cell At(double[] point, CancellationToken cancellation)
    {
        var process = _design.Targets!.Terms.Process;
        var values = process.Hoisted(point);
        if (_forMeans is not null)
        {
            _data!.Load(_forMeans.Draw(values, _shocks with { Draw = 1 }, _columns, cancellation));
            process.Hoist(point, _data.Means, values);
        }

        _data?.Load(_columns);
        double[] samples =
        [
            .. _data?.Targets(values) ?? _design.Moments.Select(moment => moment.Published!.Value),
            .. _simulated.Each(values, _set.Draws, cancellation),
        ];
        if (!Array.TrueForAll(samples, value => double.IsFinite(value * value * samples.Length)))
            return Cell.Without(_design, point);
        var (distance, p) = Rank(samples, _design.Moments.Count);
        return new Cell(point, distance, p);
    }
}

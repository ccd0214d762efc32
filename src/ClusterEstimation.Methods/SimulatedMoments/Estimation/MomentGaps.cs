using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>G(b) for the plain means of one series, on long paths.</summary>
internal sealed class MomentGaps(FitDesign design) : IGaps
{
    public const string Explodes = "the simulation explodes";

    private const int ModelSamples = 512;

    /// <summary>Draws from here on are the samples for model weights; those below are the fit's own paths.</summary>
    private const long FirstModelSample = 1 << 24;

    private const int MostSimulatedValues = 1 << 22;

    private readonly double[] _values = new double[design.Process.Graph.Count];
    private readonly int[] _simulated = [.. design.Moments.Index().Where(one => !one.Item.IsAnalytic).Select(one => one.Index)];
    private readonly MomentSimulator? _paths = design.IsSimulated ? MomentSimulator.For(design.Conditions, design.Paths, isReused: true) : null;
    private readonly double _simulatedRows = design.SimulatedRows;
    private readonly RecentGaps _recent = new();

    private double[]? _valuesWithSlopes;
    private MomentSimulator? _pathsWithSlopes;
    private MomentSimulator? _forCovariance;
    private RandomStream _shocks;

    public DataSide Data { get; } = new(design.Conditions);

    public MomentGaps Load(double[][] columns, RandomStream shocks, Resampling? resampling = null)
    {
        Data.Load(columns, resampling);
        _recent.Clear();
        _paths?.Use(_shocks = shocks);
        return this;
    }

    IGaps IGaps.Load(double[][] columns, RandomStream shocks) => Load(columns, shocks);

    public double[] DataMoments(double[] point) => Data.Moments(Hoisted(point));

    public (Matrix<double> Covariance, int? Lag) CovarianceAt(double[] point, CancellationToken cancellation)
    {
        if (design.Conditions.SidesDiffer)
            return CovarianceOfBothSides(point, cancellation);
        (Matrix<double> covariance, int? lag) = design.HasModelCovariance ? (ModelCovariance(point, cancellation), (int?)null) : DataCovariance(point, cancellation);
        return (covariance * (1 + design.Tau), lag);
    }

    /// <summary>The terms that do not vary, at a point. The next call overwrites them.</summary>
    public double[] Hoisted(double[] point)
    {
        design.Process.Hoist(point, Data.Means, _values);
        return _values;
    }

    public Vector<double> At(double[] point, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return (_recent.Recall(point) ?? _recent.Remember(new([.. point], Gaps(point, Means(_paths?.Sums(Hoisted(point), cancellation)))))).Gaps;
    }

    public (Vector<double> Gaps, Matrix<double>? Slopes) WithSlopes(double[] point, CancellationToken cancellation)
    {
        if (_recent.Recall(point) is { Slopes: not null } known)
            return (known.Gaps, known.Slopes);

        // A bound is often where a root or an absolute value has its kink.
        var isInside = design.Parameters.Zip(point, (parameter, value) => parameter.Min < value && value < parameter.Max).All(inside => inside);
        if (!isInside || design.Conditions.WithSlopes is not { } carrying)
            return (At(point, cancellation), null);
        carrying.Process.Hoist(point, Data.Means, _valuesWithSlopes ??= new double[carrying.Process.Graph.Count]);
        if (Means((_pathsWithSlopes ??= _paths!.Alongside(carrying)).Sums(_valuesWithSlopes, cancellation)) is not { } means)
            return (At(point, cancellation), null);

        var slopes = -Matrices.Build.Dense(_simulated.Length, point.Length, means[_simulated.Length..]);
        var isUsable = slopes.ColumnNorms(1).All(size => size is > 0 and < double.PositiveInfinity);
        var found = _recent.Remember(new([.. point], Gaps(point, means), isUsable ? slopes : null));
        return (found.Gaps, found.Slopes);
    }

    /// <summary>S, from the data alone: Duffie and Singleton (1990), eq. (4.5).</summary>
    public (Matrix<double> Covariance, int Lag) DataCovariance(double[] point, CancellationToken cancellation)
    {
        var rows = Data.CheckedRows(Hoisted(point));
        if (Data.Resampling is null && InfluencesAt(point, cancellation) is { } added)
            Correct(rows, added);
        return LongRunCovariance.Of([rows], design.Moments.Count, design.NeweyWestLag, design.Options.Prewhite);
    }

    /// <summary>What a fitted line or a one-sided mean adds to each row's noise; null if there is none.</summary>
    public double[]? InfluencesAt(double[] point, CancellationToken cancellation) =>
        Influences.Of(design.Conditions, Data, Hoisted(point), means => GapsWith(point, means, cancellation));

    /// <summary>Ω = S_g + τ S_f, their eq. (6.2). S_f comes from the fit's own paths, or from the first of them where they are very long.</summary>
    private (Matrix<double> Covariance, int Lag) CovarianceOfBothSides(double[] point, CancellationToken cancellation)
    {
        var (covariance, lag) = DataCovariance(point, cancellation);
        if (!design.IsSimulated)
            return (covariance, lag);

        var (paths, mostRows) = (design.Paths, Math.Max(design.SampleSize, MostSimulatedValues / _simulated.Length));
        var used = paths with { Count = Math.Clamp(mostRows / paths.Length, 1, paths.Count), Length = Math.Min(paths.Length, mostRows) };
        (_forCovariance ??= MomentSimulator.For(design.Conditions, used, isReused: false)).Use(_shocks);
        var rows = _forCovariance.Rows(Hoisted(point), cancellation) ?? throw Explosion(point);
        var simulated = LongRunCovariance.Of(rows, _simulated.Length, lag, design.Options.Prewhite).Covariance;
        foreach (var (i, j, value) in simulated.EnumerateIndexed())
            covariance[_simulated[i], _simulated[j]] += design.Tau * value;
        return (covariance, lag);
    }

    /// <summary>S as T times the covariance of the moments of fresh samples that are as long as the data.</summary>
    private Matrix<double> ModelCovariance(double[] point, CancellationToken cancellation)
    {
        _forCovariance ??= MomentSimulator.For(design.Conditions, new Paths(ModelSamples, design.Burn, design.SampleSize), isReused: false);
        _forCovariance.Use(_shocks with { Draw = _shocks.Draw + FirstModelSample });
        var sums = _forCovariance.Sums(Hoisted(point), cancellation) ?? throw Explosion(point);
        var (covariance, _) = LongRunCovariance.Of([[.. sums.SelectMany(path => path)]], _simulated.Length, lag: 0, prewhiten: false);
        return covariance * (ModelSamples / (ModelSamples - 1.0) / design.Rows);
    }

    /// <summary>G under other means of the data. Where the simulation explodes it is left out, since the search will move on from there.</summary>
    private Vector<double> GapsWith(double[] point, double[] means, CancellationToken cancellation)
    {
        var values = new double[design.Process.Graph.Count];
        design.Process.Hoist(point, means, values);
        var simulated = Means(_paths?.Sums(values, cancellation));
        return Matrices.Vector(DataSide.ColumnMeans(Data.Rows(values), design.Moments.Count).Select((mean, j) =>
            mean - (design.Moments[j].IsAnalytic ? values[design.Moments[j].Model] : simulated?[Array.IndexOf(_simulated, j)] ?? 0)));
    }

    private void Correct(double[] rows, double[] added)
    {
        var width = design.Moments.Count;
        double[] Spreads() =>
            [.. Enumerable.Range(0, width).Select(j => Enumerable.Range(0, rows.Length / width).Sum(t => Math.Abs(rows[(t * width) + j] - rows[j])))];
        var before = Spreads();
        for (var cell = 0; cell < rows.Length; cell++)
            rows[cell] += added[cell];
        var after = Spreads();
        if (design.Conditions.MomentNames(j => after[j] <= 1e-6 * before[j]) is not "" and var names)
        {
            throw new JobFailedException($"Removing a line or a mean makes these moments zero in any sample, so they say nothing: {names}. Drop them.")
            {
                Cause = "a constant moment",
            };
        }
    }

    private double[]? Means(double[][]? sums)
    {
        if (sums is null)
            return null;
        var totals = new double[sums[0].Length];
        foreach (var path in sums)
        {
            for (var k = 0; k < totals.Length; k++)
                totals[k] += path[k];
        }

        return Array.ConvertAll(totals, total => total / _simulatedRows);
    }

    private Vector<double> Gaps(double[] point, double[]? simulated)
    {
        var values = Hoisted(point);
        var gaps = Matrices.Vector(Data.Moments(values).Zip(design.Moments, (mean, moment) => moment.IsAnalytic ? mean - values[moment.Model] : mean));
        for (var k = 0; k < _simulated.Length; k++)
            gaps[_simulated[k]] -= simulated?[k] ?? double.NaN;
        return gaps;
    }

    private JobFailedException Explosion(double[] point) =>
        new($"At the first estimate, {design.Describe(point)}, a path simulated for the weights exploded. Narrow the bounds, or use other weights.")
        {
            Cause = Explodes,
        };
}

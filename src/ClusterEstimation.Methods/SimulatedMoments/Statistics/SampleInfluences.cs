using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>Each row's share of the error in each target, for a sample in each lane. A target's shares sum to zero.</summary>
internal sealed class SampleInfluences<TLane>(SampleStatistics<TLane> sample)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly SeriesPlan _plan = sample.Side.Series;
    private readonly Workspace<TLane> _workspace = new();

    /// <summary>For each statistic, the targets that use it, with the terms of their derivatives.</summary>
    private readonly (int Target, int Slope)[][] _users = Array.ConvertAll(sample.Side.Series.Leaves, leaf =>
        sample.Side.Series.Gradients.Index().Where(one => one.Item.ContainsKey(leaf))
            .Select(one => (one.Index, one.Item[leaf])).ToArray());

    /// <summary>After the sample's targets: a row for each, with a column for each of the layout's rows. The next call overwrites it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Compute(double[] values)
    {
        _workspace.Clear();
        var influences = _workspace.Zeros(_plan.Targets.Length, sample.Side.Layout.Rows);
        sample.Values.ComputeGradients(values);
        for (var i = 0; i < _users.Length; i++)
        {
            using var borrowed = _workspace.Borrow();
            if (_plan.Statistics[i].Kind != StatisticKind.Slope)
                AddToTargets(i, OfSummary(i), influences);
        }

        foreach (var regression in sample.Values.Regressions)
        {
            using var borrowed = _workspace.Borrow();
            var ofSlopes = OfSlopes(regression);
            foreach (var (statistic, regressor) in regression.Slopes)
                AddToTargets(statistic, ofSlopes.Row(regressor), influences);
        }

        return influences;
    }

    /// <summary>By Silverman's rule: 0.9 min(s, IQR/1.34) n^−0.2, or with s alone where most values are one.</summary>
    private static double Density(double[] numbers, double at)
    {
        double Quartile(double p) => SampleStatistics<TLane>.Quantile([.. numbers], p);
        var (deviation, range) = (ArrayStatistics.StandardDeviation(numbers), (Quartile(0.75) - Quartile(0.25)) / 1.34);
        var width = 0.9 * (range > 0 ? Math.Min(deviation, range) : deviation) * PortableMath.Pow(numbers.Length, -0.2);
        return numbers.Average(x => NormalLaw.Density(Lane64.Of((x - at) / width)).Value) / width;
    }

    /// <summary>The chain rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToTargets(int statistic, ReadOnlySpan<TLane> own, LaneMatrix<TLane> influences)
    {
        var rows = sample.Side.Sums.GroupOf[statistic].Rows;
        foreach (var (target, term) in _users[statistic])
        {
            var slope = sample.Values.Terms[term];
            var sums = influences.Row(target);
            for (var i = 0; i < rows.Length; i++)
                sums[rows[i]] = TLane.MultiplyAdd(slope, own[i], sums[rows[i]]);
        }
    }

    /// <summary>A row for each of a statistic's series, less its mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> Deviations(int statistic)
    {
        var (group, views) = (sample.Side.Sums.GroupOf[statistic], _plan.Arguments[statistic]);
        var (deviations, rows) = (_workspace.Take(views.Length, group.Rows.Length), group.Rows);
        for (var j = 0; j < views.Length; j++)
        {
            var mean = sample.Sums[group.Sums[views[j]]] - sample.Columns.CentreOf(views[j]);
            ref var series = ref sample.Columns.Start(views[j]);
            var own = deviations.Row(j);
            for (var i = 0; i < rows.Length; i++)
                own[i] = Unsafe.Add(ref series, rows[i]) - mean;
        }

        return deviations;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<TLane> OfSummary(int index)
    {
        var (statistic, deviations) = (_plan.Statistics[index], Deviations(index));
        var count = deviations.Columns;
        if (statistic.Kind == StatisticKind.Mean)
            return deviations.Scaled(TLane.Of(1.0 / count)).Row(0);
        if (statistic.Kind == StatisticKind.Quantile)
            return OfQuantile(index, deviations.Row(0));

        Span<TLane> first = deviations.Row(statistic.First), second = deviations.Row(statistic.Second);
        var (share, mean) = (TLane.Of(1.0 / (count - 1)), sample.Values.Terms[_plan.Leaves[index]] / TLane.Of(count));
        for (var i = 0; i < first.Length; i++)
            first[i] = (first[i] * second[i] * share) - mean;
        return first;
    }

    /// <summary>(the share at or below q − 1(x ≤ q))/(n f(q)).</summary>
    private Span<TLane> OfQuantile(int statistic, Span<TLane> influences)
    {
        var numbers = new double[influences.Length];
        var written = MemoryMarshal.Cast<TLane, double>(influences);
        for (var lane = 0; lane < TLane.Count; lane++)
        {
            sample.Gather(statistic, lane, numbers);
            var quantile = sample.Values.Terms[_plan.Leaves[statistic]][lane];
            var (share, scale) = (numbers.Count(x => x <= quantile) / (double)numbers.Length,
                Density(numbers, quantile) * numbers.Length);
            for (var i = 0; i < numbers.Length; i++)
                written[(i * TLane.Count) + lane] = (share - (numbers[i] <= quantile ? 1 : 0)) / scale;
        }

        return influences;
    }

    /// <summary>(X′X)⁻¹ x u, with a row for each regressor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> OfSlopes(Regression regression)
    {
        var deviations = Deviations(regression.Slopes[0].Statistic);
        var regressors = deviations.RowsFrom(1, deviations.Rows - 1);
        var products = _workspace.Take(1, regression.Products.Length);
        for (var i = 0; i < products.Columns; i++)
            products[0, i] = sample.Sums[regression.Products[i]];
        var inverse = products.Folded(0, regressors.Rows).Cholesky(0, out _).InverseOfLower().Transposed().Gram();
        var withOutcome = _workspace.Take(1, regressors.Rows);
        for (var j = 0; j < regressors.Rows; j++)
            withOutcome[0, j] = sample.Sums[regression.WithOutcome[j]];
        var residuals = deviations.RowsFrom(0, 1).Add(withOutcome.Times(inverse).Times(regressors), TLane.Of(-1));
        return inverse.Times(regressors).Weighted(residuals.Row(0));
    }
}

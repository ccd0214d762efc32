using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>Joins paths of one length into one sample, by Chan, Golub and LeVeque's (1979) update of the sums.</summary>
internal sealed class PooledSample
{
    private readonly Side _side;
    private readonly TargetValues<Lane64> _values;
    private readonly double[] _sums;

    /// <summary>For each quantile, its series on every path.</summary>
    private readonly double[][] _series;

    private int _paths;

    public PooledSample(Side side, int paths)
    {
        (_side, _values, _sums) = (side, new(side.Series, side.Sums, paths), new double[side.Sums.Count]);
        _series = Array.ConvertAll(_values.Quantiles, statistic => new double[paths * side.Sums.GroupOf[statistic].Rows.Length]);
    }

    public void Add<TLane>(SampleStatistics<TLane> sample, int lane)
        where TLane : unmanaged, ILane<TLane>
    {
        double Surprise(int mean) => sample.Sums[mean][lane] - _sums[mean];
        foreach (var group in _side.Sums.Groups)
        {
            var weight = group.Rows.Length * (_paths / (_paths + 1.0));
            foreach (var ((first, second), place) in group.Products)
                _sums[place] += sample.Sums[place][lane] + (weight * Surprise(group.Sums[first]) * Surprise(group.Sums[second]));
            foreach (var place in group.Sums.Values)
                _sums[place] += Surprise(place) / (_paths + 1);
        }

        foreach (var (statistic, series) in _values.Quantiles.Zip(_series))
            sample.Gather(statistic, lane, series.AsSpan(_paths * _side.Sums.GroupOf[statistic].Rows.Length));
        _paths++;
    }

    public void Finish(double[] values, Span<double> targets)
    {
        foreach (var (statistic, series) in _values.Quantiles.Zip(_series))
        {
            var quantile = SampleStatistics<Lane64>.Quantile(series, _side.Series.Statistics[statistic].Probability);
            _values.Terms[_side.Series.Leaves[statistic]] = Lane64.Of(quantile);
        }

        _values.Compute(Array.ConvertAll(_sums, Lane64.Of), values);
        for (var j = 0; j < targets.Length; j++)
            targets[j] = _values[j].Value;
    }
}

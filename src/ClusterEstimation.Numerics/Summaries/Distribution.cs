namespace ClusterEstimation.Numerics.Summaries;

/// <summary>The values of one simulated quantity. Nothing that it reports depends on the order in which they were added.</summary>
internal abstract class Distribution
{
    public abstract long Count { get; }

    public abstract CentralMoments Moments { get; }

    /// <summary>The largest share of the values that can lie between a reported order statistic and the true one.</summary>
    public abstract double RankError { get; }

    /// <summary>Adds values, none of which is NaN. It is quickest with some hundreds at once.</summary>
    public abstract void Add(ReadOnlySpan<double> values);

    /// <summary>By R's default definition (type 7); NaN with no values.</summary>
    public double Quantile(double probability)
    {
        if (Count == 0)
            return double.NaN;
        var position = probability * (Count - 1);
        var rank = (long)position;
        return position == rank ? OrderStatistic(rank) : Between(OrderStatistic(rank), OrderStatistic(rank + 1), position - rank);
    }

    protected static double Between(double low, double high, double share) => low == high ? low : low + (share * (high - low));

    /// <summary>The value that has <paramref name="rank"/> others below it.</summary>
    protected abstract double OrderStatistic(long rank);
}

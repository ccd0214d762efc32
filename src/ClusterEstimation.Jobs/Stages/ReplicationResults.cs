using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>A replication that gave no numbers.</summary>
/// <param name="Replication">Its number, from 0.</param>
/// <param name="Cause">Why, in the kernel's words.</param>
public sealed record ReplicationFailure(long Replication, string Cause);

/// <summary>The outcome of a stage of replications. Statistics are over those that succeeded, and are NaN when too few did.</summary>
public sealed class ReplicationResults
{
    private readonly Rows _rows;

    internal ReplicationResults(Rows rows) => _rows = rows;

    /// <summary>The replications that failed, in order.</summary>
    public IReadOnlyList<ReplicationFailure> Failures => _rows.Failures;

    /// <summary>How many replications gave numbers.</summary>
    public int Succeeded => _rows.Count - Failures.Count;

    /// <summary>One replication's numbers; NaN if it failed.</summary>
    public ReadOnlySpan<double> Row(int replication) => _rows[replication];

    /// <summary>The mean of one output.</summary>
    public double Mean(int output) => ArrayStatistics.Mean(Column(output));

    /// <summary>The standard deviation of one output, with divisor n − 1.</summary>
    public double StandardDeviation(int output) => ArrayStatistics.StandardDeviation(Column(output));

    /// <summary>A quantile of one output, by R's default definition (type 7).</summary>
    public double Quantile(int output, double probability) => Column(output) is var values && values.Any(double.IsNaN)
        ? double.NaN
        : ArrayStatistics.QuantileCustomInplace(values, probability, QuantileDefinition.R7);

    /// <summary>The share of replications whose row meets a condition, such as an interval covering the truth.</summary>
    public double Rate(Func<ReadOnlySpan<double>, bool> condition) => Successes().Count(item => condition(_rows[item])) / (double)Succeeded;

    private IEnumerable<int> Successes()
    {
        var failed = Failures.Select(failure => failure.Replication).ToHashSet();
        return Enumerable.Range(0, _rows.Count).Where(item => !failed.Contains(item));
    }

    private double[] Column(int output) => [.. Successes().Select(item => _rows[item][output])];
}

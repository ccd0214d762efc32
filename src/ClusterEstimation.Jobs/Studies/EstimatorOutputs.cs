using System.Runtime.CompilerServices;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>
/// One estimator's part of a replication. Its quantities are numbered from 0, and it cannot reach another's.
/// </summary>
internal readonly struct EstimatorOutputs(Replication replication, int[] quantities)
{
    /// <inheritdoc cref="Replication.Estimate"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Estimate(int quantity, double estimate, double standardError = double.NaN) =>
        replication.Estimate(quantities[quantity], estimate, standardError);

    /// <inheritdoc cref="Replication.Interval"/>
    public void Interval(int quantity, double lower, double upper) =>
        replication.Interval(quantities[quantity], lower, upper);

    /// <inheritdoc cref="Replication.PValue"/>
    public void PValue(int quantity, double p) => replication.PValue(quantities[quantity], p);

    /// <summary>Says whether the set that inverts the quantity's test is unbounded.</summary>
    public void Unbounded(int quantity, bool isUnbounded) => replication.Unbounded(quantities[quantity], isUnbounded);

    /// <summary>
    /// Says, in a few fixed words, why some or all of its numbers are missing. The first cause stands.
    /// </summary>
    public void Fail(string cause) => replication.Fail(quantities[0], cause);

    /// <summary>
    /// Has the replication counted under a cause, although its estimates stand. A failure overrides it.
    /// </summary>
    public void Flag(string cause) => replication.Count(quantities[0], new Cause(cause, Consequence.EstimatesKept));
}

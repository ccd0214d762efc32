using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Equilibria;

/// <summary>The draws of one quantity, whose percentiles are its interval.</summary>
/// <remarks>A draw that is NaN does not identify the quantity, and counts as beyond both ends.</remarks>
internal sealed class BootstrapDraws
{
    private readonly int _count;
    private readonly double[] _sorted;

    public BootstrapDraws(double[] draws)
    {
        (_count, _sorted) = (draws.Length, Array.FindAll(draws, draw => !double.IsNaN(draw)));
        Array.Sort(_sorted);
    }

    private int Unidentified => _count - _sorted.Length;

    public BootstrapInterval Interval(double level)
    {
        var rank = (int)TailCounts.RejectionRank(_count, level, Tail.TwoSided);
        BootstrapBound End(Func<int, double> atRank)
        {
            double Quantile(double tail) => atRank(Math.Clamp((int)Math.Round(tail * (_count + 1)), 1, _count));
            return new(atRank(rank), Math.Abs(Significance.ErrorOfQuantile(Quantile, rank / (_count + 1.0), _count)));
        }

        return new(End(FromBelow), End(FromAbove));
    }

    /// <summary>
    /// The two-sided p-value of a value, with its simulation error. It rejects just what the interval leaves out.
    /// </summary>
    public (double P, double Error) PValue(double value)
    {
        var (below, above) = (_sorted.Count(draw => draw <= value), _sorted.Count(draw => draw >= value));
        var beyond = Unidentified + Math.Min(below, above);
        var tail = Math.Min((1.0 + beyond) / (_count + 1), 0.5);
        return (2 * tail, 2 * Significance.ErrorOfShare(tail, _count));
    }

    private double FromBelow(int rank) =>
        rank > Unidentified ? _sorted[rank - Unidentified - 1] : double.NegativeInfinity;

    private double FromAbove(int rank) =>
        rank > Unidentified ? _sorted[^(rank - Unidentified)] : double.PositiveInfinity;
}

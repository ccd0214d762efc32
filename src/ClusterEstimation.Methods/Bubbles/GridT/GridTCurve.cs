using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.Bubbles.GridT;

/// <summary>The bootstrap at one root. Draws that overflowed count on both sides, so that they reject nothing.</summary>
internal sealed record GridTPoint(double Root, double T, double[] Quantiles, double PUpper, double PLower, bool IsIn, bool Overflowed);

/// <summary>A place on the grid where a p-value crosses a threshold, and its Monte Carlo error. Both are NaN if it does not cross.</summary>
internal readonly record struct Crossing(double Root, double Error);

/// <summary>The test of each root on a grid, and the interval that follows.</summary>
internal sealed class GridTCurve
{
    private readonly int _draws;

    public GridTCurve(Autoregression fit, double[] roots, ReplicationResults results, double level)
    {
        _draws = results.Succeeded;
        var (rank, tail) = (TailCounts.RejectionRank(_draws, level, Tail.TwoSided), (1 - level) / 2);
        Points = [.. roots.Select((root, point) =>
        {
            var t = (fit.Root - root) / fit.Error;
            double[] drawn = [.. Enumerable.Range(0, _draws).Select(draw => results.Row(draw)[point]).Where(double.IsFinite)];
            var (above, below) = (_draws - drawn.Count(one => one < t), _draws - drawn.Count(one => one > t));
            var quantiles = Array.ConvertAll([tail, 0.5, 1 - tail], p => ArrayStatistics.QuantileCustomInplace(drawn, p, QuantileDefinition.R7));
            return new GridTPoint(
                root, t, quantiles, (1.0 + above) / (_draws + 1), (1.0 + below) / (_draws + 1), 1m + Math.Min(above, below) > rank, drawn.Length < _draws);
        })];
        Lower = Cross(Points, point => point.PUpper, tail);
        Upper = Cross([.. Points.Reverse()], point => point.PLower, tail);
        Median = Cross(Points, point => point.PUpper, 0.5);
    }

    public IReadOnlyList<GridTPoint> Points { get; }

    public Crossing Lower { get; }

    public Crossing Upper { get; }

    /// <summary>The median-unbiased root.</summary>
    public Crossing Median { get; }

    /// <summary>Whether roots between the ends are rejected.</summary>
    public bool HasGaps => Points.Any(point => !point.IsIn && point.Root > Lower.Root && point.Root < Upper.Root);

    /// <summary>The first crossing. Its error is a quarter of the way between those of a threshold two standard errors lower and higher.</summary>
    private Crossing Cross(IReadOnlyList<GridTPoint> points, Func<GridTPoint, double> p, double threshold)
    {
        double At(double height)
        {
            var above = points.TakeWhile(point => p(point) <= height + 1e-12).Count();
            if (above == 0 || above == points.Count)
                return double.NaN;
            var (from, to) = (points[above - 1], points[above]);
            return from.Root + ((to.Root - from.Root) * (height - p(from)) / (p(to) - p(from)));
        }

        var error = Significance.ErrorOfShare(threshold, _draws);
        return new(At(threshold), Math.Abs(At(threshold + (2 * error)) - At(threshold - (2 * error))) / 4);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles.Recursive;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;
using MathNet.Numerics;

namespace ClusterEstimation.Methods.Bubbles.GridT;

/// <summary>One draw of Hansen's (1999) t* at every root of a grid. Lanes are roots, with the same shocks.</summary>
/// <remarks>The drawn shock is the regressand, since its slope on y*_{t−1} is ρ̂* − r with nothing to cancel. A path that overflows gives NaN.</remarks>
internal sealed class GridTKernel(
    double[] y, int lag, int trendDegree, Autoregression fit, double[] roots, bool isWild, long seed)
    : ILaneWork<ReplicationKernel>
{
    public ReplicationKernel With<TLane>()
        where TLane : unmanaged, ILane<TLane>
    {
        var (mean, shocks, start) = (fit.Residuals.Average(), new double[fit.Residuals.Length], Detrended()[..(lag + 1)]);
        var (regression, changes) = (new RowwiseLeastSquares<TLane>(lag + trendDegree + 2), new TLane[lag]);
        TLane Across(double[] some, Func<double, double> value) =>
            MemoryMarshal.Cast<double, TLane>([.. Enumerable.Range(0, TLane.Count).Select(lane => value(some[Math.Min(lane, some.Length - 1)]))])[0];
        var groups = roots.Chunk(TLane.Count).Select(some => new Group<TLane>(
            Across(some, root => root),
            [.. Enumerable.Range(0, lag).Select(index => Across(some, root => fit.LagAt(index, root)))],
            Array.ConvertAll(start, value => Across(some, root => root < 1 || trendDegree < 0 ? value : 0)))).ToArray();

        return (draw, statistics, cancellation) =>
        {
            JobSeed.Stream(seed, RandomPurpose.Bootstrap, draw: draw).FillUniform(shocks);
            for (var t = 0; t < shocks.Length; t++)
            {
                shocks[t] = isWild
                    ? Math.CopySign(fit.Residuals[t], shocks[t] - 0.5)
                    : fit.Residuals[(int)(shocks[t] * shocks.Length)] - mean;
            }

            for (var first = 0; first < roots.Length; first += TLane.Count)
            {
                cancellation.ThrowIfCancellationRequested();
                var signedSquares = Simulate(groups[first / TLane.Count], shocks, changes, regression);
                for (var lane = 0; lane < Math.Min(TLane.Count, roots.Length - first); lane++)
                    statistics[first + lane] = double.IsFinite(signedSquares[lane]) ? AdfNull.Root(signedSquares[lane]) : double.NaN;
            }

            return null;
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLane Simulate<TLane>(Group<TLane> group, double[] shocks, TLane[] changes, RowwiseLeastSquares<TLane> regression)
        where TLane : unmanaged, ILane<TLane>
    {
        regression.Clear();
        var level = group.Start[^1];
        for (var j = 0; j < changes.Length; j++)
            changes[j] = group.Start[^(j + 1)] - group.Start[^(j + 2)];
        for (var t = 0; t < shocks.Length; t++)
        {
            var row = regression.Row;
            for (var power = 0; power <= trendDegree; power++)
                row[power] = TLane.Of(power == 0 ? 1 : Autoregression.TrendAt(t, shocks.Length));
            var next = TLane.MultiplyAdd(group.Root, row[^2] = level, row[^1] = TLane.Of(shocks[t]));
            for (var j = changes.Length - 1; j >= 0; j--)
            {
                next = TLane.MultiplyAdd(group.Lags[j], row[trendDegree + 1 + j] = changes[j], next);
                changes[j] = j > 0 ? changes[j - 1] : next - level;
            }

            regression.Add();
            level = next;
        }

        return regression.SignedSquareOfT(shocks.Length, floor: TLane.Of(0));
    }

    private double[] Detrended()
    {
        var (intercept, slope) = trendDegree switch
        {
            < 0 => (0, 0),
            0 => (y.Average(), 0),
            _ => Fit.Line([.. y.Select((_, t) => (double)t)], y),
        };
        return [.. y.Select((value, t) => value - intercept - (slope * t))];
    }

    private sealed record Group<TLane>(TLane Root, TLane[] Lags, TLane[] Start);
}

using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The variance of a sum of scores, under each view of how rows depend on one another.</summary>
internal static class Meat<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>With no small-sample factor. A score is a row's loading times its residual.</summary>
    public static LaneMatrix<TLane> Plain(
        LaneMatrix<TLane> loadings, LaneMatrix<TLane> residuals, RegressionRows rows, Procedure procedure) =>
        procedure.NeedsClusters ? Clustered(loadings, residuals, rows, correctsForFew: false)
        : procedure.Errors == ErrorKind.NeweyWest
            ? NeweyWest(loadings.Weighted(residuals.Row(0)), rows.Dates, procedure.Lag ?? rows.UsualLag)
        : loadings.Weighted(residuals.Row(0)).Gram();

    /// <summary>With two clusterings, by each less by their cells (Cameron, Gelbach and Miller 2011).</summary>
    /// <param name="loadings">A row for each score.</param>
    /// <param name="residuals">One row.</param>
    /// <param name="rows">The sample.</param>
    /// <param name="correctsForFew">Whether each part is multiplied by its own G/(G − 1).</param>
    public static LaneMatrix<TLane> Clustered(
        LaneMatrix<TLane> loadings, LaneMatrix<TLane> residuals, RegressionRows rows, bool correctsForFew)
    {
        var meat = loadings.Workspace.Zeros(loadings.Rows, loadings.Rows);
        void Add(Grouping clusters, double sign)
        {
            using var borrowed = loadings.Workspace.Borrow();
            var factor = correctsForFew ? clusters.Count / (clusters.Count - 1.0) : 1;
            meat.Add(clusters.Products(loadings, residuals.Row(0)).Gram(), TLane.Of(sign * factor));
        }

        Add(rows.Clusters[0], 1);
        if (rows.Clusters.Count == 2)
        {
            Add(rows.Clusters[1], 1);
            Add(rows.ClusterCells, -1);
        }

        return meat;
    }

    /// <summary>Bartlett's weights on the products of rows that are at most so many dates apart in one unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> NeweyWest(LaneMatrix<TLane> scores, long[] dates, int lag)
    {
        var smoothed = scores.Workspace.Take(scores.Rows, scores.Columns);
        var slope = 1.0 / (lag + 1.0);
        for (var row = 0; row < scores.Rows; row++)
        {
            Span<TLane> own = scores.Row(row), sums = smoothed.Row(row);
            for (var now = 0; now < own.Length; now++)
            {
                if (now % 1024 == 0)
                    scores.Workspace.Cancellation.ThrowIfCancellationRequested();
                var sum = own[now] * TLane.Of(0.5);
                for (var before = now - 1; before >= 0 && dates[now] - dates[before] <= lag; before--)
                    sum = TLane.MultiplyAdd(TLane.Of(1 - ((dates[now] - dates[before]) * slope)), own[before], sum);
                sums[now] = sum;
            }
        }

        var half = scores.TimesTransposed(smoothed);
        return half.Transposed().Add(half, TLane.Of(1));
    }
}

using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>The noise that moments take on from what was first estimated on the same data: a fitted line, or a mean that only one side uses.</summary>
/// <remarks>Each row gains the gap's derivative in that estimate times the row's own share of its error, as in Newey and McFadden (1994), section 6.</remarks>
internal static class Influences
{
    /// <param name="conditions">The moments.</param>
    /// <param name="data">The sample.</param>
    /// <param name="values">The terms that do not vary, at the parameters.</param>
    /// <param name="gapsWith">G under other values of the data's means.</param>
    /// <returns>What to add to the data's moments, row by row; null if nothing.</returns>
    public static double[]? Of(MomentConditions conditions, DataSide data, double[] values, Func<double[], Vector<double>> gapsWith)
    {
        var (width, rows, lags) = (conditions.Moments.Count, data.Columns[0].Length - conditions.Window.Depth, conditions.Window.Lags);
        double[]? added = null;
        void Add(double[] errors, int firstDate, Func<double, Vector<double>> moved, Func<int, bool> applies)
        {
            // A step of about the estimate's own error also suits moments that jump.
            var step = ArrayStatistics.StandardDeviation(errors) / Math.Sqrt(errors.Length);
            if (!(step > 0))
                return;
            var slopes = (moved(step) - moved(-step)) / (2 * step);
            added ??= new double[rows * width];
            foreach (var j in Enumerable.Range(0, width).Where(applies))
            {
                for (var row = Math.Max(0, firstDate - lags); row < Math.Min(rows, errors.Length + firstDate - lags); row++)
                    added[(row * width) + j] += slopes[j] * errors[row + lags - firstDate];
            }
        }

        // A stationary moment does not respond to the line's slope, but only to its level.
        foreach (var i in conditions.Detrended.Order())
        {
            double[][] Lowered(double by) => [.. data.Columns.Select((column, k) => k == i ? Array.ConvertAll(column, y => y - by) : column)];
            Add(data.Columns[i], firstDate: 0, by => Matrices.Vector(DataSide.ColumnMeans(data.Rows(values, Lowered(by)), width)), _ => true);
        }

        foreach (var k in Enumerable.Range(0, conditions.OneSidedMeans.Contains(true) ? conditions.Means.Count : 0))
        {
            var (errors, firstDate) = data.Deviations(k, values);
            Add(errors, firstDate, by => gapsWith(data.MeansWith(k, by)), j => conditions.OneSidedMeans[j]);
        }

        return added;
    }
}

using ClusterEstimation.Methods.SimulatedMoments.Moments;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>The least-squares line a + ξt, with t = 1 on the first row: Duffie and Singleton (1990), eq. (2.11).</summary>
internal readonly record struct TrendLine(double Intercept, double Slope)
{
    /// <summary>Σ (t − t̄)² over n rows.</summary>
    public static double SquaresOfTime(double n) => n * ((n * n) - 1) / 12;

    /// <summary>A line for each detrended variable, in their order.</summary>
    public static TrendLine[] Of(MomentConditions conditions, IReadOnlyList<double[]> detrended)
    {
        double[] slopes = [.. detrended.Select(SlopeOf)];
        double SlopeFor(int i) => conditions.HasCommonTrend ? slopes.Average() : slopes[i];
        return [.. detrended.Select((column, i) => Through(column, SlopeFor(i)))];
    }

    public static TrendLine Of(double[] column) => Through(column, SlopeOf(column));

    public double[] RemovedFrom(double[] column)
    {
        var (intercept, slope) = this;
        return [.. column.Select((value, row) => value - (intercept + (slope * (row + 1))))];
    }

    private static TrendLine Through(double[] column, double slope) =>
        new((column.Sum() / column.Length) - (slope * ((column.Length + 1) / 2.0)), slope);

    private static double SlopeOf(double[] column)
    {
        var middle = (column.Length + 1) / 2.0;
        return column.Select((value, row) => value * (row + 1 - middle)).Sum() / SquaresOfTime(column.Length);
    }
}

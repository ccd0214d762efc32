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
        return
        [
            .. from own in detrended.Zip(slopes)
               let slope = conditions.HasCommonTrend ? slopes.Average() : own.Second
               let n = (double)own.First.Length
               select new TrendLine((own.First.Sum() / n) - (slope * ((n + 1) / 2)), slope),
        ];
    }

    public double[] RemovedFrom(double[] column)
    {
        var (intercept, slope) = this;
        return [.. column.Select((value, row) => value - (intercept + (slope * (row + 1))))];
    }

    private static double SlopeOf(double[] column)
    {
        var middle = (column.Length + 1) / 2.0;
        return column.Select((value, row) => value * (row + 1 - middle)).Sum() / SquaresOfTime(column.Length);
    }
}

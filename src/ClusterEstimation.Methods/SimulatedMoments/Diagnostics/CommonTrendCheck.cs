using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>Whether series that are given one slope have one. If so, each less their mean has no trend.</summary>
internal static class CommonTrendCheck
{
    /// <summary>Above 2, since persistent cycles spread the t-ratio of a slope.</summary>
    private const double MostErrors = 3;

    public static ResultWarning[] Of(FitDesign design, double[][] columns)
    {
        if (!design.Conditions.HasCommonTrend)
            return [];
        int[] variables = [.. design.Conditions.Detrended.Order()];
        double[] mean = [.. columns[0].Select((_, t) => variables.Average(variable => columns[variable][t]))];
        if (!variables.Any(variable => Trends([.. columns[variable].Zip(mean, (own, shared) => own - shared)])))
            return [];

        var slopes = variables.Select(variable =>
            $"{TrendLine.Of(columns[variable]).Slope:G3} for {design.Process.Observed[variable]}");
        return
        [
            new(
                "trends-differ",
                "The estimates can be far off, because common_trend gives the series one slope but their own differ: " +
                $"{string.Join(", ", slopes)}. The trend that is left is mistaken for persistence. Remove " +
                "common_trend."),
        ];
    }

    private static bool Trends(double[] series)
    {
        var (line, n) = (TrendLine.Of(series), series.Length);
        var variance = LongRunCovariance
            .Of([line.RemovedFrom(series)], width: 1, LongRunCovariance.DefaultLag(n), prewhiten: true).Covariance[0, 0];
        return Math.Abs(line.Slope) > MostErrors * Math.Sqrt(variance / TrendLine.SquaresOfTime(n));
    }
}

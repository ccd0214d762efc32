using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>The fitted lines, with Newey–West errors and an interval for each slope.</summary>
/// <remarks>
/// A slope converges at the rate T^1.5, so its error is apart from the parameters'. With a persistent cycle its t-ratio
/// is far from normal, so its quantiles come from samples of the fitted model.
/// </remarks>
internal static class TrendErrors
{
    private const int Draws = 999;

    // The bootstrap has 0.
    private const int Replication = 1;

    public static Plan<Table> Of(FitDesign design, double[][] columns, double[] point, RandomStream shocks)
    {
        int[] variables = [.. design.Conditions.Detrended.Order()];
        ReplicationKernel CreateKernel()
        {
            var path = OnePath.For(design.Process, design.Burn, design.SampleSize, variables);
            var values = design.Process.Hoisted(point);
            return (draw, outputs, cancellation) =>
            {
                var own = shocks with { Purpose = RandomPurpose.Bootstrap, Replication = Replication, Draw = draw << 32 };
                if (path.Draw(values, own, cancellation) is not { } sample)
                    return ProcessSampler.Explodes;
                foreach (var (k, trend) in Measure(design, sample).Index())
                    (outputs[2 * k], outputs[(2 * k) + 1]) = (trend.Line.Slope, trend.SlopeError);
                return null;
            };
        }

        var observed = Measure(design, Array.ConvertAll(variables, variable => columns[variable]));
        return Plan.Replications("trends", Draws, 2 * variables.Length, blockSize: 1, CreateKernel).Select(draws =>
        {
            var table = new Table(
                "trends", "variable", "intercept", "slope", "se_intercept", "se_slope", "slope_lower", "slope_upper");
            foreach (var (k, (line, interceptError, slopeError)) in observed.Index())
            {
                var interval = PercentileT.Of(line.Slope, slopeError, Ratios(draws, k), design.Options.Level);
                table.Add(
                    design.Process.Observed[variables[k]], line.Intercept, line.Slope, interceptError.OrMissing(),
                    slopeError.OrMissing(), interval.Lower.OrMissing(), interval.Upper.OrMissing());
            }

            return table;
        });
    }

    /// <summary>About the draws' mean slope, which is not zero where the model's equations have a trend.</summary>
    private static double[] Ratios(ReplicationResults draws, int k)
    {
        var found = Enumerable.Range(0, Draws)
            .Select(draw => (Slope: draws.Row(draw)[2 * k], Error: draws.Row(draw)[(2 * k) + 1]))
            .Where(one => double.IsFinite(one.Slope / one.Error)).ToList();
        var mean = found.Sum(one => one.Slope) / found.Count;
        return [.. found.Select(one => (one.Slope - mean) / one.Error)];
    }

    private static Trend[] Measure(FitDesign design, double[][] columns)
    {
        var (n, lines) = (columns[0].Length, TrendLine.Of(design.Conditions, columns));
        double[][] cycles = [.. lines.Zip(columns, (line, column) => line.RemovedFrom(column))];
        double LongRunVariance(double[] series) =>
            LongRunCovariance.Of([series], width: 1, LongRunCovariance.DefaultLag(n), prewhiten: true).Covariance[0, 0];
        double? ofMeanCycle = design.Conditions.HasCommonTrend
            ? LongRunVariance([.. Enumerable.Range(0, n).Select(t => cycles.Average(cycle => cycle[t]))])
            : null;
        return
        [
            .. from own in lines.Zip(cycles)
               let variance = LongRunVariance(own.Second)
               let ofSlope = (ofMeanCycle ?? variance) / TrendLine.SquaresOfTime(n)
               let ofIntercept = (variance / n) + (ofSlope * (n + 1.0) * (n + 1.0) / 4)
               select new Trend(own.First, Math.Sqrt(ofIntercept), Math.Sqrt(ofSlope)),
        ];
    }

    private sealed record Trend(TrendLine Line, double InterceptError, double SlopeError);
}

using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>Traps in the choice of moments, as they show in the data.</summary>
/// <param name="design">The fit.</param>
/// <param name="numbers">Three for each moment: its first autocorrelation, whether it is an uncentred product, and its weight in a telescoping sum.</param>
internal sealed class MomentChecks(FitDesign design, double[] numbers)
{
    private const double Persistent = 0.9;

    /// <summary>The 5% point of Dickey and Fuller's T (1 − ρ̂), with an intercept.</summary>
    private const double UnitRoot = 14.1;

    public static double[] Measure(Model model, MomentGaps gaps, double[] point)
    {
        var (data, hoisted) = (gaps.Data, gaps.Hoisted(point));
        var (rows, width) = (data.Rows(hoisted), model.Moments.Count);
        double[][] series = [.. Enumerable.Range(0, width).Select(j => rows.Where((_, cell) => cell % width == j).ToArray())];
        var telescoping = Telescoping(model, data, hoisted, Array.ConvertAll(series, ArrayStatistics.StandardDeviation));
        return [.. model.Moments.SelectMany((moment, j) =>
            new[] { Autocorrelation(series[j]), IsUncentred(model.Graph, moment, data) ? 1 : 0, telescoping[j] })];
    }

    public double Autocorrelation(int moment) => numbers[3 * moment];

    public IEnumerable<ResultWarning> Warnings()
    {
        if (design.Model.MomentNames(j => Math.Abs(numbers[(3 * j) + 2]) > 0.05) is { Length: > 0 } cancelling)
        {
            yield return new(
                "telescoping-moments",
                $"Summed over time, a combination of these moments cancels but for its ends: {cancelling}. If the levels are stationary, its long-run "
                + "variance is zero, and the weights, standard errors and J are wrong. Drop one of them.");
        }

        if (design.Model.MomentNames(j => design.Rows * (1 - Autocorrelation(j)) < UnitRoot) is { Length: > 0 } wandering)
        {
            yield return new(
                "may-trend",
                $"These moments cannot be told from a series with a trend or a unit root: {wandering}. If they have one, no number here holds, and J can " +
                "pass a model that is far from the data. Compare the data's moments with the fitted ones, and consider differences or 'detrend'.");
        }

        if (design.Model.MomentNames(j => Autocorrelation(j) > Persistent) is { Length: > 0 } slow && design.Options.Weights.Word != Weights.Model)
        {
            yield return new(
                "persistent-moments",
                $"These moments have a first autocorrelation above {Persistent}: {slow}. Newey–West errors are then too small, "
                + $"{(design.Options.Prewhite ? "though prewhitening helps" : "far so without prewhitening")}. "
                + (design.Options.Draws > 0 ? "Prefer the bootstrap's." : "Set draws for a parametric bootstrap, or 'weights: model'. Both trust the model."));
        }

        if (design.Model.MomentNames(j => numbers[(3 * j) + 1] != 0) is { Length: > 0 } raw)
        {
            yield return new(
                "uncentred-products",
                $"These moments multiply levels that are far from zero: {raw}. That can make standard errors several times too large, and J too small. "
                + "Centre them, as in (y - mean(y)).");
        }
    }

    public static double Autocorrelation(double[] series)
    {
        var mean = ArrayStatistics.Mean(series);
        return series.Zip(series.Skip(1), (before, now) => (before - mean) * (now - mean)).Sum() / series.Sum(x => (x - mean) * (x - mean));
    }

    private static bool IsUncentred(Graph graph, Moment moment, DataSide data) => graph[moment.Data] is { Op: Op.Multiply } product
        && product.Operands.All(id => graph[id].Op == Op.Variable)
        && product.Operands.Select(id => data.Columns[graph[id].A]).Any(x => Math.Abs(ArrayStatistics.Mean(x)) > 2 * ArrayStatistics.StandardDeviation(x));

    /// <summary>
    /// A telescoping sum is constant over any cycle. So stretches of the data are closed into cycles, and a combination that never varies is sought.
    /// </summary>
    private static double[] Telescoping(Model model, DataSide data, double[] hoisted, double[] deviations)
    {
        var (width, depth, n) = (deviations.Length, model.Window.Depth, data.Columns[0].Length);
        var cycles = (2 * width) + 10;
        var length = Math.Max((2 * depth) + 5, (n / cycles) + 1);
        if (n < cycles + length)
            return new double[width];

        double[][] Cycle(int first) =>
            Array.ConvertAll(data.Columns, column => Enumerable.Range(0, length + depth).Select(t => column[(first + (t % length)) % n]).ToArray());
        var means = Matrices.Build.DenseOfRowArrays(
            Enumerable.Range(0, cycles).Select(k => DataSide.ColumnMeans(data.Rows(hoisted, Cycle((int)((long)k * n / cycles))), width)));
        var scaled = means.MapIndexed((_, j, mean) => (mean - means[0, j]) / deviations[j], MathNet.Numerics.LinearAlgebra.Zeros.Include);
        return scaled.IsFinite() && scaled.Svd() is var parts && parts.S[^1] < 1e-9 ? [.. parts.VT.Row(width - 1)] : new double[width];
    }
}

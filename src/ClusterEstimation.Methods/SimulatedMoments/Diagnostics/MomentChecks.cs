using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Summaries;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>What the data show of one moment.</summary>
/// <param name="Autocorrelation">At a lag of 1.</param>
/// <param name="IsUncentred">Whether it multiplies levels that are far from zero.</param>
/// <param name="TelescopingWeight">
/// Its weight in a combination of moments whose sum cancels; 0 if there is none.
/// </param>
/// <param name="IsMagnitude">Whether it is never negative, as a square is.</param>
internal sealed record MomentSigns(double Autocorrelation, bool IsUncentred, double TelescopingWeight, bool IsMagnitude)
{
    public static MomentSigns Unpack(ref NumberReader reader) =>
        new(reader.Number(), reader.Flag(), reader.Number(), reader.Flag());

    public double[] Pack() => [Autocorrelation, IsUncentred ? 1 : 0, TelescopingWeight, IsMagnitude ? 1 : 0];
}

/// <summary>Traps in the choice of moments, as they show in the data.</summary>
internal sealed class MomentChecks(FitDesign design, IReadOnlyList<MomentSigns> signs)
{
    private const double Persistent = 0.9;

    /// <summary>The 5% point of Dickey and Fuller's T (1 − ρ̂), with an intercept.</summary>
    private const double UnitRoot = 14.1;

    public static Plan<MomentChecks> Of(FitDesign design, Func<IGaps> loaded, double[] point)
    {
        IEnumerable<MomentSigns> Signs() =>
            design.Targets is null ? Measure(design.Conditions, (MomentGaps)loaded(), point) : OfInfluences(design, (TargetGaps)loaded(), point);
        return Plan.Once("moments", _ => [.. Signs().SelectMany(moment => moment.Pack())]).Select(numbers => Unpack(numbers, design));
    }

    public double MostAutocorrelation => signs.Max(moment => moment.Autocorrelation);

    public bool IsMagnitude(int moment) => signs[moment].IsMagnitude;

    public double AutocorrelationOf(int moment) => signs[moment].Autocorrelation;

    public IEnumerable<ResultWarning> Warnings(bool hasBootstrap)
    {
        if (design.Targets is { Structure: not Structure.Series } || design.Conditions.IsPublished)
            yield break;
        if (design.Conditions.MomentNames(j => Math.Abs(signs[j].TelescopingWeight) > 0.05) is { Length: > 0 } cancelling)
        {
            yield return new(
                "telescoping-moments",
                "The weights, standard errors and J test may be wrong, because a combination of these moments cancels "
                + $"when summed over time: {cancelling}. If the levels are stationary, its long-run variance is zero. "
                + "Drop one of them.");
        }

        if (design.Conditions.MomentNames(j => design.Rows * (1 - AutocorrelationOf(j)) < UnitRoot) is { Length: > 0 } wandering)
        {
            yield return new(
                "may-trend",
                $"These moments may have a trend or a unit root, in which case no number here holds: {wandering}. The "
                + "J test can then pass a model that is far from the data. Compare the data's moments with the fitted "
                + "ones, and consider differences or 'detrend'.");
        }

        if (design.Conditions.MomentNames(j => AutocorrelationOf(j) > Persistent) is { Length: > 0 } slow && !design.HasModelCovariance)
        {
            yield return new(
                "persistent-moments",
                "The Newey–West standard errors are too small, because these moments have a first autocorrelation "
                + $"above {Persistent}: {slow}. "
                + $"{(design.Options.Prewhite ? "Prewhitening helps" : "Without prewhitening they are far too small")}. "
                + (hasBootstrap
                    ? "The bootstrap's intervals do better, but can be too narrow as well."
                    : "Set draws for a bootstrap."));
        }

        if (design.Conditions.MomentNames(j => signs[j].IsUncentred) is { Length: > 0 } raw)
        {
            yield return new(
                "uncentred-products",
                "Standard errors can be several times too large, and J too small, because these moments multiply "
                + $"levels that are far from zero: {raw}. Centre them, as in (y - mean(y)).");
        }
    }

    private static IEnumerable<MomentSigns> Measure(MomentConditions conditions, MomentGaps gaps, double[] point)
    {
        var (data, width) = (gaps.Data, conditions.Moments.Count);
        var hoisted = gaps.Hoisted(point);
        var rows = data.Rows(hoisted);
        double[] Series(int j) => [.. rows.Where((_, cell) => cell % width == j)];
        double[][] series = [.. Enumerable.Range(0, width).Select(Series)];
        var telescoping = Telescoping(conditions, data, hoisted, Array.ConvertAll(series, ArrayStatistics.StandardDeviation));
        return conditions.Moments.Select((moment, j) => new MomentSigns(
            Autocorrelation.First(series[j]), IsUncentred(conditions.Process.Graph, moment, data), telescoping[j],
            IsMagnitude: series[j].Min() >= 0));
    }

    /// <summary>A statistic persists as its influence does. The other traps are those of plain means.</summary>
    private static IEnumerable<MomentSigns> OfInfluences(FitDesign design, TargetGaps gaps, double[] point)
    {
        var influences = design.Targets!.Structure == Structure.Series ? gaps.Data?.Influences(gaps.Hoisted(point)) : null;
        double Persistence(int j) => influences is null ? 0 : Autocorrelation.First(Array.ConvertAll(design.Targets.CommonRows!, row => influences[j][row]));
        return design.Moments.Select((_, j) => new MomentSigns(Persistence(j), IsUncentred: false, TelescopingWeight: 0, IsMagnitude: false));
    }

    private static MomentChecks Unpack(double[] numbers, FitDesign design)
    {
        var reader = new NumberReader(numbers);
        var signs = new List<MomentSigns>();
        while (!reader.IsAtEnd)
            signs.Add(MomentSigns.Unpack(ref reader));
        return new MomentChecks(design, signs);
    }

    private static bool IsUncentred(Graph graph, Moment moment, DataSide data) => graph[moment.Data] is { Op: Op.Multiply } product
        && product.Operands.All(id => graph[id].Op == Op.Variable)
        && product.Operands.Select(id => data.Columns[graph[id].A]).Any(x => Math.Abs(ArrayStatistics.Mean(x)) > 2 * ArrayStatistics.StandardDeviation(x));

    /// <summary>
    /// A telescoping sum is constant over any cycle. So stretches of the data are closed into cycles, and a combination that never varies is sought.
    /// </summary>
    private static double[] Telescoping(MomentConditions conditions, DataSide data, double[] hoisted, double[] deviations)
    {
        var (width, depth, n) = (deviations.Length, conditions.Window.Depth, data.Columns[0].Length);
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

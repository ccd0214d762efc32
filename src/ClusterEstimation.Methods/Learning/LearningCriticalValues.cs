using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Learning;

internal sealed record LearningCriticalValuesSettings
{
    [Setting("The range of gamma, which must lie above 1/2.")]
    public GammaRange Gamma { get; init; } = new();

    [Setting("Draws of the limit process.", AtLeast = 1000, AtMost = 10_000_000)]
    public int Draws { get; init; } = 200_000;

    [Setting("The sizes to give critical values for.", AtLeast = 1e-4, AtMost = 0.5)]
    public Grid Sizes { get; init; } = Grid.Of(0.01, 0.05, 0.1);
}

/// <summary>The limit law of supF: the largest square of a Gaussian process with correlation √((2γ − 1)(2γ′ − 1))/(γ + γ′ − 1).</summary>
internal sealed class LearningCriticalValues : Method<LearningCriticalValuesSettings>
{
    private const int Points = 200;

    public override string Name => "learning.critical-values";

    public override string Description => "Large-sample critical values of supF for any range of gamma.";

    protected override void Validate(LearningCriticalValuesSettings settings)
    {
        settings.Gamma.Validate("gamma");
        if (settings.Gamma.From < 0.5001)
            throw new SettingException("gamma.from", "the limit law exists only above 1/2; use at least 0.5001.");
        if (settings.Sizes.Points[0] * settings.Draws < 10)
            throw new SettingException("draws", $"a size of {settings.Sizes.Points[0]} takes at least {10 / settings.Sizes.Points[0]:N0}.");
    }

    protected override Plan<Result> CreatePlan(LearningCriticalValuesSettings settings, long seed)
    {
        var factors = Factors(settings.Gamma);
        DrawKernel CreateKernel()
        {
            var (normals, path) = (new double[factors.Count], new double[Points]);
            return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (draw, statistics, _) =>
            {
                JobSeed.Stream(seed, RandomPurpose.Shocks, draw: draw).FillNormal(normals);
                Array.Clear(path);
                for (var k = 0; k < normals.Length; k++)
                {
                    var (factor, normal) = (factors[k], normals[k]);
                    for (var point = 0; point < path.Length; point++)
                        path[point] += factor[point] * normal;
                }

                statistics[0] = 0;
                foreach (var value in path)
                    statistics[0] = double.MaxNative(statistics[0], value * value);
            };
        }

        int[] kept = [UpperTail.Needed(settings.Draws, 0.9 - settings.Sizes.Points[^1])];
        return UpperTail.Draw(settings.Draws, kept, blockSize: 1000, _ => CreateKernel()).Select(tails =>
        {
            var table = new Table("critical_values", "size", "value", "mc_se");
            foreach (var size in settings.Sizes.Points)
                table.Add(size, tails[0].Quantile(1 - size), tails[0].QuantileError(1 - size));
            return new Result
            {
                Findings = [$"Critical values of supF for γ from {settings.Gamma.From:G4} to {settings.Gamma.To:G4}, from {settings.Draws:N0} draws of its " +
                    "limit."],
                Values = new OrderedDictionary<string, Datum> { ["draws"] = settings.Draws },
                Tables = [table],
                Warnings = [new(
                    "limit-too-low",
                    "These large-sample critical values are too low for panels of a usual size. Report the bootstrap " +
                    "p-values of learning.fit.")],
            };
        });
    }

    /// <summary>The correlations are singular to rounding, so Cholesky's method takes the largest pivot each time, and stops when none is left.</summary>
    private static List<double[]> Factors(GammaRange range)
    {
        // The process is stationary in ln(2γ − 1).
        var (low, high) = ((2 * range.From) - 1, (2 * range.To) - 1);
        double[] scales = [.. Enumerable.Range(0, Points).Select(point => low * PortableMath.Pow(high / low, point / (Points - 1.0)))];
        var (factors, left) = (new List<double[]>(), Array.ConvertAll(scales, _ => 1.0));
        while (left.Index().MaxBy(one => one.Item) is (var pivot, > 1e-10 and var variance))
        {
            factors.Add([.. scales.Select((scale, point) =>
                ((2 * Math.Sqrt(scale * scales[pivot]) / (scale + scales[pivot])) - factors.Sum(factor => factor[point] * factor[pivot])) / Math.Sqrt(
                    variance))]);
            left = [.. left.Zip(factors[^1], (rest, loading) => rest - (loading * loading))];
        }

        return factors;
    }
}

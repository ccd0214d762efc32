using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Models.Processes;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Methods.Estimators;

/// <summary>The estimator and study that <c>docs/reference/architecture.md</c> shows, which use no family's code.</summary>
public class DocumentedStudyTests
{
    [Fact]
    public void The_page_shows_this_code()
    {
        var source = File.ReadAllText(Repository.File("tests/ClusterEstimation.Tests/Methods/Estimators/DocumentedStudyTests.cs"));
        var shown = File.ReadAllText(Repository.File("docs/reference/architecture.md")).Split("```csharp\n")[1].Split("```")[0];
        Assert.EndsWith(shown, source);
    }

    [Fact]
    public void The_mean_of_normal_draws_has_its_known_error_and_coverage()
    {
        var result = new MeanStudy().Run(new MeanStudySettings { Replications = 2000, SampleSize = 400 });
        Near.Simulated(0, result.Statistic("bias"));
        Near.Simulated(1.0 / 20, result.Statistic("sd"));
        Near.Simulated(0.95, result.Statistic("coverage"));
    }

    [Theory]
    [InlineData("shocks: [e], equations: [y = e], observed: [y], moments: [y]", "moments")]
    [InlineData("shocks: [e, u], equations: [y = e], observed: [y]", "the shock 'u' is never used")]
    [InlineData("shocks: [e], equations: [y = e], observed: [y, z]", "'z' has no equation")]
    [InlineData("shocks: [e], equations: [y = max(e, 0)], observed: [y]", "YAML split this expression")]
    public void A_process_alone_is_checked_in_full(string text, string problem)
    {
        var block = (MapNode)YamlReader.ReadFile($"{{{text}}}", "The model");
        Assert.Contains(problem, Assert.ThrowsAny<InputException>(() => ProcessBuilder.Read(block, "model")).Message);
    }
}

internal sealed class SampleMean : IEstimator<SampleList>
{
    public string Name => "mean";

    public IReadOnlyList<Reported> Quantities => [new("mu", Outputs.EstimateAndError)];

    public IEstimatorKernel<SampleList> CreateKernel(long seed) => new Kernel();

    private sealed class Kernel : IEstimatorKernel<SampleList>
    {
        public void Estimate(SampleList samples, ReadOnlySpan<EstimatorOutputs> outputs, CancellationToken cancellation)
        {
            for (var i = 0; i < outputs.Length; i++)
            {
                // Mean and StandardDeviation are from MathNet.Numerics.Statistics.
                if (samples[i]?.Columns[0] is { } y)
                    outputs[i].Estimate(0, y.Mean(), y.StandardDeviation() / Math.Sqrt(y.Length));
            }
        }

        public void Dispose()
        {
        }
    }
}

internal sealed record MeanStudySettings : StudySettings
{
    [Setting("The number of observations in each sample.", AtLeast = 2)]
    public int SampleSize { get; init; } = 100;
}

internal sealed class MeanStudy : Study<MeanStudySettings>
{
    private static readonly EstimatorSet<SampleList> Estimators = new(new SampleMean());

    public override string Name => "location.monte-carlo";

    public override string Description => "Measure the mean of normal samples.";

    protected override IReadOnlyList<Quantity> Quantities(MeanStudySettings settings) => Estimators.Quantities;

    protected override Plan<Experiment> Prepare(MeanStudySettings settings, long seed)
    {
        var model = YamlReader.ReadFile("{shocks: [e], equations: [y = 5 + e], observed: [y]}", "The model");
        var process = ProcessBuilder.Read((MapNode)model, "model");
        IBatchKernel CreateKernel() =>
            Estimators.CreateKernel(new ProcessSampler(process, burn: 0, settings.SampleSize, seed), seed);

        var truth = new Dictionary<string, double> { ["mu"] = 5 };
        return Plan.Done(new Experiment(CreateKernel, truth) { BlockSize = 100 });
    }
}

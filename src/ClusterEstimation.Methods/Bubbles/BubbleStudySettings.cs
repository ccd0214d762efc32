using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>A point (φ, λ) of the model, by φ or by the mean root.</summary>
internal record BubblePoint
{
    [Setting("The drift of the log root; 0 unless it or growth is given.", Example = "-0.2")]
    public double? Phi { get; init; }

    [Setting("In place of phi, phi + lambda^2 / 2, which keeps the mean root at exp(growth / T^alpha) as lambda varies.", Example = "0.25")]
    public double? Growth { get; init; }

    [Setting("The randomness of the log root.", AtLeast = 0)]
    public double Lambda { get; init; }
}

/// <summary>The model that a study draws from.</summary>
internal sealed record BubbleTruth : BubblePoint
{
    [Setting("How fast the root approaches 1 as T grows.", Above = 0, AtMost = 1)]
    public double Alpha { get; init; } = 0.5;

    [Setting(
        "The standard deviation of the additive shock. It matters only beside initial_value.",
        AtLeast = 1e-100, AtMost = 1e100)]
    public double Sigma { get; init; } = 1;

    [Setting("The value y_0 before each sample. The tests still take it to be 0.")]
    [Added]
    public double InitialValue { get; init; }

    [Setting(
        "The autocorrelation of the shocks to the log root. The tests still take them to be independent.",
        Above = -1, Below = 1)]
    [Added]
    public double Persistence { get; init; }

    public Departure Departure => new(InitialValue, Persistence);
}

/// <summary>The cell that a study tests, by its relation to the true one.</summary>
internal enum TestedPoint
{
    /// <summary>The true one, which measures coverage.</summary>
    Truth,

    /// <summary>The fixed root that has the true mean, which measures power as the paper's figures do.</summary>
    FixedRoot,
}

internal sealed record BubbleStudySettings : StudySettings
{
    [Setting("The number of observations, T.", AtLeast = ObservedSeries.MinLength, AtMost = ObservedSeries.MaxLength)]
    public int SampleSize { get; init; } = 300;

    [Setting("What to simulate.")]
    public BubbleTruth Truth { get; init; } = new();

    [Setting("The cell to test: the truth, for coverage; or for power, the fixed root with the true mean, or a block with phi or growth, and lambda.")]
    public WordOr<TestedPoint, BubblePoint> Tested { get; init; } = new(TestedPoint.Truth);

    [Setting("How each sample is tested.")]
    public BubbleTestSettings Fit { get; init; } = new();
}

/// <summary>The tests that a study runs.</summary>
internal sealed record BubbleTestSettings
{
    [Setting("The tests to run on each sample. With none, only the estimator is studied.")]
    public IReadOnlyList<BubbleTest> Test { get; init; } = [BubbleTest.Parametric];

    [Setting("The tails to run each test in. The paper's Table 1 is for upper.")]
    public IReadOnlyList<Tail> Tail { get; init; } = [Jobs.Stages.Tail.TwoSided, Jobs.Stages.Tail.Upper, Jobs.Stages.Tail.Lower];

    [Setting("Whether to run the two-sided parametric test with the second statistic as well.")]
    public bool SecondStatistic { get; init; }

    [Setting("Bootstrap series for each sample.", AtLeast = 1, AtMost = 1_000_000)]
    public int Draws { get; init; } = 399;

    [Setting("Series behind the parametric and asymptotic tests. They are simulated once, and serve every sample.", AtLeast = 1, AtMost = 4_000_000)]
    public int NullDraws { get; init; } = 19_999;

    [Setting("The confidence level, and 1 minus the size of the tests.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;
}

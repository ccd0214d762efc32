using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>Where the distribution of the least-squares root under each cell comes from.</summary>
public enum BubbleTest
{
    /// <summary>Simulate the model at the cell with the sample's length. Exact for Gaussian shocks.</summary>
    Parametric,

    /// <summary>Simulate the diffusion limit.</summary>
    Asymptotic,

    /// <summary>Resample the centred residuals. Does not hold for λ &gt; 0.</summary>
    Standard,

    /// <summary>Multiply the residuals by standard normal weights. Does not hold for λ &gt; 0.</summary>
    Wild,

    /// <summary>Vinod's maximum-entropy bootstrap of the residuals. Does not hold for λ &gt; 0.</summary>
    Entropy,
}

/// <summary>Where the simulated series of a confidence set start.</summary>
public enum BubbleStart
{
    /// <summary>From y_0 = 0, as the paper's theory does.</summary>
    Zero,

    /// <summary>From the data's first value, in estimated standard deviations of the additive shock.</summary>
    FirstValue,
}

/// <summary>The settings of <see cref="BubbleConfidenceSet"/>.</summary>
public sealed record BubbleConfidenceSetSettings
{
    /// <summary>y_1..y_T.</summary>
    [Setting("The series. The model starts from zero and has no intercept, so prices usually need transform: diff.")]
    public required Series Data { get; init; }

    /// <summary>α.</summary>
    [Setting("How fast the root approaches 1 as T grows. The data cannot tell; it only sets the units of phi and lambda.", Above = 0, AtMost = 1)]
    public double Alpha { get; init; } = 0.5;

    /// <summary>The values of φ.</summary>
    [Setting("The drifts to test: the log root has mean phi / T^alpha.")]
    public Grid Phi { get; init; } = Grid.Range(-1, 1, 101);

    /// <summary>The values of λ.</summary>
    [Setting("The degrees of randomness to test: the log root has variance lambda^2 / T^alpha.", AtLeast = 0)]
    public Grid Lambda { get; init; } = Grid.Range(0, 2, 51);

    /// <summary>B.</summary>
    [Setting("Simulated series for each cell of the grid.", AtLeast = 1, AtMost = 1e9)]
    public int Draws { get; init; } = 9999;

    /// <summary>The confidence level.</summary>
    [Setting("The confidence level, such as 0.9 for 90%.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.9;

    /// <summary>The test to invert.</summary>
    [Setting("The test to invert. Only parametric is exact; standard, wild and entropy do not hold for lambda > 0.")]
    public BubbleTest Test { get; init; } = BubbleTest.Parametric;

    /// <summary>Which p-value defines the set.</summary>
    [Setting("Which p-value defines the set. With upper, only a root too large for a cell rejects it.")]
    public Tail Tail { get; init; } = Tail.TwoSided;

    /// <summary>Whether to test the variance ratio h too.</summary>
    [Setting("Whether to test the residuals' variance ratio too, which bounds lambda. It reads heavy tails or changing variance as lambda > 0.")]
    public bool SecondStatistic { get; init; }

    /// <summary>Null for the grid.</summary>
    [Setting("In place of the grid, so many cells drawn uniformly within its ranges, as in the paper.", AtLeast = 10, AtMost = 1_000_000, Example = "1000")]
    public int? RandomCells { get; init; }

    /// <summary>Rounds of bisection.</summary>
    [Setting("How many times to halve the gaps between neighbouring cells through which the set's edge passes.", AtLeast = 0, AtMost = 50)]
    public int Refine { get; init; }

    /// <summary>Null for no forecasts.</summary>
    [Setting("Forecasts of the series, as ranges over the set.")]
    public BubbleForecastSettings? Forecast { get; init; }

    /// <summary>Where the parametric and asymptotic tests start their series.</summary>
    [Setting("Where simulated series start. Use first-value for data that start far from zero.")]
    [Added]
    public BubbleStart Start { get; init; }

    internal bool IsBootstrap => Test.IsBootstrap();

    /// <summary>The level at which each statistic is tested.</summary>
    internal double LevelOfEach => SecondStatistic ? Significance.LevelOfEachOfTwo(Level) : Level;

    /// <summary>The simulation error of a p-value that equals the size.</summary>
    internal double ErrorAtEdge => Math.Sqrt((1 - Level) * (((Tail == Tail.TwoSided ? 2 : 1) * (SecondStatistic ? 2 : 1)) - (1 - Level)) / Draws);
}

/// <summary>What to forecast.</summary>
public sealed record BubbleForecastSettings
{
    /// <summary>The last k.</summary>
    [Setting("The periods ahead.", AtLeast = 1, AtMost = 240, Example = "12")]
    public required int Horizon { get; init; }

    /// <summary>The values of γ.</summary>
    [Setting("Multiples of the last value, for the probability that the series is at least that far from zero on the same side.", Above = 0)]
    public Grid Growth { get; init; } = Grid.Of(1, 2);

    /// <summary>σ; null to estimate it.</summary>
    [Setting("The standard deviation of the additive shock; by default, its maximum-likelihood value in each cell.", Above = 0, Example = "0.5")]
    public double? Sigma { get; init; }

    /// <summary>The paths behind quantiles and probabilities.</summary>
    [Setting("Simulated futures for each cell.", AtLeast = 100, AtMost = 50_000)]
    public int Draws { get; init; } = 2000;
}

internal static class BubbleTests
{
    public static bool IsBootstrap(this BubbleTest test) => test is BubbleTest.Standard or BubbleTest.Wild or BubbleTest.Entropy;
}

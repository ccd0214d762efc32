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

    internal bool IsBootstrap => Test is BubbleTest.Standard or BubbleTest.Wild or BubbleTest.Entropy;
}

using System.Text.Json.Serialization;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>How moments are weighted.</summary>
public enum Weights
{
    /// <summary>The inverse of the long-run covariance in the data.</summary>
    Data,

    /// <summary>The inverse of each moment's long-run variance.</summary>
    Diagonal,

    /// <summary>All alike.</summary>
    Identity,

    /// <summary>The inverse of the covariance over samples from a first fit.</summary>
    Model,
}

/// <summary>How the Newey–West lag is chosen.</summary>
public enum LagRule
{
    /// <summary>⌊4 (T/100)^(2/9)⌋.</summary>
    Rule,

    /// <summary>From the data, as in Newey and West (1994).</summary>
    Auto,
}

/// <summary>The steps that derivatives are taken with.</summary>
public enum DerivativeSteps
{
    /// <summary>Narrow, unless the model has a comparison or the criterion proves rough.</summary>
    Auto,

    /// <summary>Always narrow, and unchecked.</summary>
    Narrow,

    /// <summary>Always wide.</summary>
    Wide,
}

/// <summary>What is simulated to match the data's statistics.</summary>
public enum SimulatedSamples
{
    /// <summary>Samples that are shaped like the data, whose statistics are averaged.</summary>
    OwnLength,

    /// <summary>Long paths, which are pooled.</summary>
    [JsonStringEnumMemberName("long")]
    LongPaths,
}

/// <summary>Where the covariance of the moments comes from.</summary>
public enum MomentCovariance
{
    /// <summary>Each row's influence, by Newey–West or by cluster. For published targets, their errors alone.</summary>
    Influence,

    /// <summary>Resamples of units, or of blocks of rows.</summary>
    Bootstrap,

    /// <summary>Samples from a first fit.</summary>
    Model,

    /// <summary>The errors of published targets, which are taken to be uncorrelated.</summary>
    Independent,
}

/// <summary>The options of the simulated moments estimator, in one fit or in a study.</summary>
public abstract record SmeOptions
{
    /// <summary>W: a rule, or a matrix by rows.</summary>
    [Setting("How to weight the moments: a rule, or a matrix with a row for each moment.")]
    public WordOr<Weights, IReadOnlyList<IReadOnlyList<double>>> Weights { get; init; } = new(SimulatedMoments.Weights.Data);

    /// <summary>The Newey–West lag: a rule or a number.</summary>
    [Setting("The Newey–West lag: rule is 4 (T/100)^(2/9), and auto is chosen from the data.", AtLeast = 0)]
    public WordOr<LagRule, int> Lag { get; init; } = new(LagRule.Rule);

    /// <summary>Whether the long-run covariance is prewhitened.</summary>
    [Setting("Whether to prewhiten the moments by a VAR(1) before Newey–West.")]
    public bool Prewhite { get; init; } = true;

    /// <summary>1/τ.</summary>
    [Setting("Simulated rows for each row of data. Variances are 1 + 1/ratio times those with exact moments.", AtLeast = 0.01, AtMost = 100_000)]
    public double Ratio { get; init; } = 100;

    /// <summary>P.</summary>
    [Setting("The independent paths that the simulated rows are shared among.", AtLeast = 1, AtMost = 100_000)]
    public int Lanes { get; init; } = 32;

    /// <summary>Null for the model's own.</summary>
    [Setting("Periods discarded at the start of each path, in place of the model's burn.", AtLeast = 0, AtMost = ModelLimits.Burn, Example = "1000")]
    public int? Burn { get; init; }

    /// <summary>Starting values by name.</summary>
    [Setting("Starting values, in place of the model's.", Example = "{rho: 0.9}")]
    public IReadOnlyDictionary<string, double>? Start { get; init; }

    /// <summary>How many Sobol points to screen.</summary>
    [Setting("Sobol points at which the criterion is screened; 0 to search from the start alone.", AtLeast = 0, AtMost = Estimation.FitDesign.MostGridPoints)]
    public int Points { get; init; } = 128;

    /// <summary>Points to screen in place of those.</summary>
    [Setting("A grid to screen in place of the Sobol points. A parameter that it leaves out stays at its start.",
        Example = "{rho: {from: 0, to: 0.9, points: 10}}")]
    public IReadOnlyDictionary<string, Grid>? Grid { get; init; }

    /// <summary>How many screened points to search from.</summary>
    [Setting("The best screened points to search from, besides the start.", AtLeast = 1, AtMost = 1000)]
    public int Starts { get; init; } = 4;

    /// <summary>The steps of derivatives.</summary>
    [Setting("The step size of numerical derivatives. With auto it is wide where the model has a comparison or the "
        + "criterion proves rough.")]
    public DerivativeSteps Steps { get; init; }

    /// <summary>The size of the bootstrap.</summary>
    [Setting("Samples in a bootstrap. With 0 a study has none, and a fit has one only as 'intervals' says.",
        AtLeast = 0, AtMost = 100_000)]
    public int Draws { get; init; }

    /// <summary>The confidence level.</summary>
    [Setting("The confidence level of intervals.", AtLeast = 0.5, Below = 1)]
    public double Level { get; init; } = 0.95;

    /// <summary>Null to let the moments and the data decide.</summary>
    [Setting("What is simulated. By default long paths for the plain means of one series, and otherwise samples like the data.",
        Example = "own-length")]
    [Added]
    public SimulatedSamples? Samples { get; init; }

    /// <summary>A source, or for published targets a matrix by rows.</summary>
    [Setting("Where the moments' covariance comes from. Published targets can be independent, or have a matrix.")]
    [Added]
    public WordOr<MomentCovariance, IReadOnlyList<IReadOnlyList<double>>> Covariance { get; init; } = new(MomentCovariance.Influence);
}

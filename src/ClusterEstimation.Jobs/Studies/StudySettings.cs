using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>The settings that every Monte Carlo study has. None of them changes what a replication computes.</summary>
public record StudySettings
{
    /// <summary>How many samples to draw; with <see cref="Stop"/>, the most.</summary>
    [Setting("Simulated samples for each design; with stop, the most to run.", AtLeast = 1, AtMost = 1e11)]
    public long Replications { get; init; } = 1000;

    /// <summary>When to stop early.</summary>
    [Setting("Stop a design as soon as a statistic is precise enough.")]
    public StopRule? Stop { get; init; }

    /// <summary>The probabilities of the quantiles to report.</summary>
    [Setting("The quantiles of each estimate to report.", Above = 0, Below = 1)]
    public Grid Quantiles { get; init; } = Grid.Of(0.05, 0.25, 0.5, 0.75, 0.95);

    /// <summary>A value to test in place of the true one.</summary>
    [Setting("A value for one parameter's Wald test, whose rejection rate is then its power. Otherwise the true value is tested.")]
    public Hypothesis? Hypothesis { get; init; }

    /// <summary>How many replications are kept one by one.</summary>
    [Setting("Replications kept one by one. Up to this many, quantiles are exact and estimates can be exported.", AtLeast = 1000, AtMost = StudyLayout.MaxKept)]
    public int Keep { get; init; } = 100_000;
}

/// <summary>A statistic whose Monte Carlo error can end a study.</summary>
public enum StopStatistic
{
    /// <summary>The mean estimate.</summary>
    Mean,

    /// <summary>The mean estimate less the truth.</summary>
    Bias,

    /// <summary>The standard deviation of the estimates.</summary>
    Sd,

    /// <summary>The root mean squared error.</summary>
    Rmse,

    /// <summary>The median estimate.</summary>
    Median,

    /// <summary>The median absolute error.</summary>
    MedianAbsError,

    /// <summary>The mean reported standard error.</summary>
    MeanSe,

    /// <summary>How often the Wald interval holds the truth.</summary>
    Coverage,

    /// <summary>How often the method's own interval holds the truth.</summary>
    IntervalCoverage,

    /// <summary>How often the test rejects.</summary>
    RejectionRate,
}

/// <summary>Ends a design when a statistic is precise enough for every estimator and parameter, or for those named.</summary>
public sealed record StopRule
{
    /// <summary>The largest Monte Carlo standard error to accept.</summary>
    [Setting("The Monte Carlo standard error to reach.", Above = 0, Example = "0.005")]
    public required double McSe { get; init; }

    /// <summary>The statistic to judge.</summary>
    [Setting("The statistic to judge.")]
    public StopStatistic Statistic { get; init; } = StopStatistic.Mean;

    /// <summary>The one parameter to judge; null for all.</summary>
    [Setting("Judge only this parameter.", Example = "gamma")]
    public string? Parameter { get; init; }

    /// <summary>The one estimator to judge; null for all.</summary>
    [Setting("Judge only this estimator.", Example = "one-step")]
    public string? Estimator { get; init; }
}

/// <summary>That a parameter has a value.</summary>
public sealed record Hypothesis
{
    /// <summary>The parameter's name.</summary>
    [Setting("The parameter to test.", Example = "gamma")]
    public required string Parameter { get; init; }

    /// <summary>Its value under the hypothesis.</summary>
    [Setting("Its value under the hypothesis.", Example = "1")]
    public required double Value { get; init; }
}

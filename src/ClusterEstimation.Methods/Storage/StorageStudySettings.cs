using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Storage.Estimation;

namespace ClusterEstimation.Methods.Storage;

/// <summary>An estimator of the storage model.</summary>
internal enum StorageEstimator
{
    /// <summary>The global least-squares minimum.</summary>
    OneStep,

    /// <summary>The trend from a regression of log prices on time, and then the rest.</summary>
    TwoStep,

    /// <summary>Least squares on the log ratios.</summary>
    LogLinear,

    /// <summary>The one-step criterion under a local optimiser that starts from the truth, which best matches the paper's tables.</summary>
    NelderMead,
}

/// <summary>The standard errors that a study judges.</summary>
internal enum StorageErrors
{
    /// <summary>The sandwich.</summary>
    Sandwich,

    /// <summary>The paper's Theorem 3, whose mean is the ASE of its tables.</summary>
    Paper,
}

/// <summary>Where a study's samples come from.</summary>
internal enum Sampling
{
    /// <summary>Each has shocks of its own.</summary>
    Independent,

    /// <summary>They are windows on one long path, as in the paper.</summary>
    Rolling,
}

/// <summary>The bootstrap intervals that a study judges.</summary>
internal enum StorageInterval
{
    /// <summary>The percentiles of the draws.</summary>
    Percentile,

    /// <summary>Those of <see cref="StorageIntervals"/>, which the fit reports.</summary>
    Widened,
}

internal sealed record StorageStudyFit : StorageOptions
{
    [Setting("With draws, the intervals to judge. storage.fit reports the widened ones, which also give its test of " +
        "no trend.")]
    [Added]
    public StorageInterval Interval { get; init; }

    public bool HasTrendTest => Interval == StorageInterval.Widened;
}

internal sealed record StorageStudySettings : StudySettings
{
    [Setting("The number of prices in each sample, T.", AtLeast = PriceSample.MinSize, AtMost = PriceSample.MaxSize)]
    public int SampleSize { get; init; } = 500;

    [Setting("The market to simulate.")]
    public StorageModelSettings Truth { get; init; } = new();

    [Setting("How each sample is fitted. With draws, the one-step estimator has bootstrap intervals.")]
    public StorageStudyFit Fit { get; init; } = new() { Draws = 0 };

    [Setting("The estimators, each run on the same samples. nelder-mead is one-step with a local optimiser that starts from the truth.")]
    public IReadOnlyList<StorageEstimator> Estimators { get; init; } = [StorageEstimator.OneStep, StorageEstimator.TwoStep];

    [Setting("The standard errors of one-step and nelder-mead. The paper's give the ASE of its tables.")]
    public StorageErrors StandardErrors { get; init; }

    [Setting("Independent samples, or the paper's windows on one long path.")]
    public Sampling Sampling { get; init; }

    [Setting("The periods from one rolling window to the next: 1 in the paper, and half of sample_size by default.", AtLeast = 1, AtMost = 1e6, Example = "1")]
    public int? Stride { get; init; }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Learning;

/// <summary>What the cohorts of a simulation believe.</summary>
internal enum Scenario
{
    /// <summary>That y is a constant.</summary>
    S1,

    /// <summary>That y is a multiple of another series.</summary>
    S2,

    /// <summary>That y is a multiple of its last value.</summary>
    S3,
}

/// <summary>The errors of a simulation.</summary>
internal enum ErrorDesign
{
    /// <summary>Independent.</summary>
    E1,

    /// <summary>An AR(1) along each cohort.</summary>
    E2,

    /// <summary>Independent, but for a generation effect that is an AR(1) over births.</summary>
    E3,
}

/// <summary>A design of Mayer and Massmann (2023), section 6.</summary>
internal record LearningTruth
{
    public const string SizeDescription = "In place of k, the length of the series, n = 150k. The panel covers its second half.";
    public const int MinSize = 60, MaxSize = 1950;

    [Setting("The cohorts' law of motion: ar0, x or ylag, each with lag 1.")]
    public Scenario Scenario { get; init; }

    [Setting("Independent errors; an AR(1) along each cohort; or independent ones plus a generation effect.")]
    public ErrorDesign Errors { get; init; }

    [Setting("The size: 75k periods with ages from 25 to 75k, after 75k periods of history. By default 2.", AtLeast = 1, AtMost = 13, Example = "3")]
    public int? K { get; init; }

    [Setting("The weight of the forecast in the expectation.", AtLeast = -1e6, AtMost = 1e6)]
    public double Beta { get; init; } = 0.6;

    [Setting("The gain parameter.", AtLeast = 0.01, AtMost = 1000)]
    public double Gamma { get; init; } = 3;

    [Setting("With e2, the errors' autocorrelation.", Above = -1, Below = 1)]
    public double Rho { get; init; } = 0.6;

    [Setting("With e3, the generation effect's share of the errors' variance.", AtLeast = 0, Below = 1)]
    [Added]
    public double GenerationShare { get; init; } = 0.05;

    [Setting("With e3, its autocorrelation from one birth period to the next.", Above = -1, Below = 1)]
    [Added]
    public double GenerationRho { get; init; } = 0.9;

    [Setting("The errors' variance.", AtLeast = 1e-12, AtMost = 1e12)]
    public double ErrorVariance { get; init; } = 1;

    [Setting("The autocorrelation of y and of x, each of which has variance 1.", Above = -1, Below = 1)]
    public double Persistence { get; init; } = 0.5;

    /// <summary>n, from k or from the job's sample size.</summary>
    public int Length(int? sampleSize) => K is { } k && sampleSize is { } n && n != 150 * k
        ? throw new SettingException("sample_size", $"k = {k} makes it {150 * k}. Give only one of the two.")
        : sampleSize ?? (150 * (K ?? 2));
}

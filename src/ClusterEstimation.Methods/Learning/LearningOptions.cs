using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Learning.Estimation;

namespace ClusterEstimation.Methods.Learning;

/// <summary>What a cohort believes that the series follows.</summary>
public enum LawOfMotion
{
    /// <summary>A constant.</summary>
    Ar0,

    /// <summary>A constant and its own last value.</summary>
    Ar1,

    /// <summary>A multiple of another series, x.</summary>
    X,

    /// <summary>A multiple of its own last value.</summary>
    Ylag,
}

/// <summary>The gain at an age.</summary>
public enum GainRule
{
    /// <summary>min(1, γ/age): Mayer and Massmann (2023), eq. (2).</summary>
    Paper,

    /// <summary>min(1/2, γ/age): their eq. (16), for Malmendier and Nagel (2016).</summary>
    Mn,

    /// <summary>γ/age, even where that is above 1: their footnote 7.</summary>
    Uncapped,
}

/// <summary>Which fixed effects the expectations have.</summary>
public enum Effects
{
    /// <summary>One for each period.</summary>
    Time,

    /// <summary>One for each cohort.</summary>
    Cohort,
}

/// <summary>The values of γ that are searched.</summary>
public sealed record GammaRange
{
    /// <summary>The least.</summary>
    [Setting("The least value. The paper's theory needs more than 2/3.", AtLeast = 0.01, AtMost = 1000)]
    public double From { get; init; } = 2.0 / 3;

    /// <summary>The greatest.</summary>
    [Setting("The greatest value.", AtLeast = 0.01, AtMost = 1000)]
    public double To { get; init; } = 10;

    internal void Validate(string key)
    {
        if (To < 1.001 * From)
            throw new SettingException($"{key}.to", $"must be above from, {From}.");
    }
}

/// <summary>How a panel is fitted, be it the user's or a simulated one.</summary>
public abstract record LearningOptions
{
    /// <summary>Null for the law's own.</summary>
    [Setting("How many periods before the survey the cohorts' data end; by default 1, but 0 in learning.fit with ar0 or ar1.", AtLeast = 0, AtMost = 1000,
        Example = "1")]
    public int? Lag { get; init; }

    /// <summary>H.</summary>
    [Setting("With ar1, the expectation is the mean forecast over this many periods: 4 for a year of quarters.", AtLeast = 1, AtMost = 1000)]
    public int Horizon { get; init; } = 1;

    /// <summary>The gain.</summary>
    [Setting("The gain is gamma/age: at most 1 with paper, at most 1/2 with mn, or uncapped.")]
    public GainRule Gain { get; init; }

    /// <summary>The fixed effects.</summary>
    [Setting("A fixed effect for each period, or for each cohort.")]
    public Effects Effects { get; init; }

    /// <summary>The range of γ.</summary>
    [Setting("The range of gamma to search.")]
    public GammaRange Gamma { get; init; } = new();

    /// <summary>B.</summary>
    [Setting("Draws of each bootstrap of supF.", AtLeast = 19, AtMost = 1_000_000)]
    public int Draws { get; init; } = 999;

    /// <summary>Null for the usual number.</summary>
    [Setting("Placebo series that supF is ranked among; 0 for none. By default 199 at a level of 0.95, and at most draws.",
        AtLeast = 0, AtMost = 1_000_000, Example = "999")]
    [Added]
    public int? Placebos { get; init; }

    /// <summary>The confidence level.</summary>
    [Setting("The confidence level, and 1 minus the size of supF.", AtLeast = 0.5, Below = 1)]
    public double Level { get; init; } = 0.95;

    /// <summary>By default, ten lie in the tail that rejects.</summary>
    internal int PlaceboCount => Placebos ?? (int)Math.Min(Draws, Math.Ceiling(10 / (1 - (decimal)Level)) - 1);

    /// <exception cref="SettingException">The settings contradict one another.</exception>
    internal LearningRule Rule(LawOfMotion law, int defaultLag, string prefix)
    {
        Gamma.Validate($"{prefix}gamma");
        if (Horizon > 1 && law != LawOfMotion.Ar1)
            throw new SettingException($"{prefix}horizon", "matters only with 'plm: ar1'.");
        SettingChecks.RequireDraws(Draws, $"{prefix}draws", Level, Tail.Upper);
        if (Placebos > 0)
            SettingChecks.RequireDraws(PlaceboCount, $"{prefix}placebos", Level, Tail.Upper);
        return new(law, Lag ?? defaultLag, Horizon, Gain, Effects);
    }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Storage;

/// <summary>How the storage model is fitted, to data or within a study.</summary>
public abstract record StorageOptions
{
    /// <summary>The bootstrap's size.</summary>
    [Setting("Bootstrap draws for the confidence intervals; 0 for none.", AtLeast = 0, AtMost = 1_000_000)]
    public int Draws { get; init; } = 999;

    /// <summary>The confidence level.</summary>
    [Setting("The confidence level of intervals.", AtLeast = 0.5, Below = 1)]
    public double Level { get; init; } = 0.95;

    /// <summary>The half-width of the search for λ.</summary>
    [Setting("How far to search for the trend: over the sample it may drift from the least-squares line by this much, in logs.", AtLeast = 0.1, AtMost = 50)]
    public double Box { get; init; } = 10;

    internal void Validate(string prefix)
    {
        if (Draws > 0)
            SettingChecks.RequireDraws(Draws, $"{prefix}draws", Level, Tail.TwoSided);
    }
}

/// <summary>The settings of <see cref="StorageFit"/>.</summary>
public sealed record StorageFitSettings : StorageOptions
{
    /// <summary>The prices.</summary>
    [Setting("Real prices in levels, evenly spaced and positive.")]
    public required Series Data { get; init; }

    /// <summary>d, which prices cannot tell from the interest rate.</summary>
    [Setting("The known share of stocks that is lost from one row to the next. It changes no estimate, only the " +
        "interest rate, which is γ (1 - depreciation) - 1.", AtLeast = 0, AtMost = 0.99)]
    [Added]
    public double Depreciation { get; init; }
}

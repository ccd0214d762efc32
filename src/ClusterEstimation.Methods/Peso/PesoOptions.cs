using System.Text.Json.Serialization;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Peso.Likelihood;
using ClusterEstimation.Methods.Peso.Model;

namespace ClusterEstimation.Methods.Peso;

/// <summary>The paper's five sets of instruments, each with 1 and x_t; and maximum likelihood.</summary>
public enum PesoEstimator
{
    /// <summary>The lags of x.</summary>
    Linear,

    /// <summary>Those, and the squares and cubes of x and its lags.</summary>
    Polynomial,

    /// <summary>E_t y_{t+1} at the true parameters, which only a study knows.</summary>
    Optimal,

    /// <summary>E_t y_{t+1} at rough estimates.</summary>
    [JsonStringEnumMemberName("estimated_optimal")]
    EstimatedOptimal,

    /// <summary>The same, with only the first term of G.</summary>
    [JsonStringEnumMemberName("approximated_optimal")]
    ApproximatedOptimal,

    /// <summary>Maximum likelihood.</summary>
    Ml,
}

/// <summary>How the instruments are weighted.</summary>
public enum GmmWeights
{
    /// <summary>Two-stage least squares.</summary>
    TwoStage,

    /// <summary>Two-step GMM with White's weights.</summary>
    Robust,

    /// <summary>Two-step GMM with Newey and West's.</summary>
    Hac,
}

/// <summary>A parameter that can have a profile-likelihood interval.</summary>
public enum ProfiledParameter
{
    /// <summary>α.</summary>
    Alpha,

    /// <summary>δ.</summary>
    Delta,

    /// <summary>c.</summary>
    C,

    /// <summary>ν.</summary>
    Nu,

    /// <summary>β.</summary>
    Beta,

    /// <summary>m = ν/(1 − α).</summary>
    M,

    /// <summary>μ.</summary>
    Mu,

    /// <summary>φ₁.</summary>
    Phi1,

    /// <summary>φ₂.</summary>
    Phi2,

    /// <summary>φ₃.</summary>
    Phi3,

    /// <summary>φ₄.</summary>
    Phi4,

    /// <summary>σ_η.</summary>
    [JsonStringEnumMemberName("sigma_eta")]
    SigmaEta,
}

/// <summary>How a sample is fitted, be it the user's or a simulated one.</summary>
public abstract record PesoOptions
{
    internal const int MostLags = 12;

    /// <summary>p.</summary>
    [Setting("The order of x's autoregression.", AtLeast = 1, AtMost = MostLags)]
    public int Lags { get; init; } = 2;

    /// <summary>The weights of GMM.</summary>
    [Setting("With instruments: two-stage least squares, or two-step GMM with White's or Newey and West's weights.")]
    public GmmWeights Weights { get; init; }

    /// <summary>Null for the usual rule.</summary>
    [Setting("With hac, the last lag that has any weight; by default 4 (T/100)^(2/9), rounded down.", AtLeast = 0, AtMost = 1000, Example = "1")]
    public int? HacLag { get; init; }

    /// <summary>Whether GMM keeps α within [0, 1].</summary>
    [Setting("With instruments, whether to keep alpha from 0 to 1.")]
    public bool Restrict { get; init; }

    /// <summary>Null if it is not known.</summary>
    [Setting("A known threshold, which ml holds fixed and the estimated instruments use.", Example = "0.2")]
    public double? C { get; init; }

    /// <summary>Null if it is not known.</summary>
    [Setting("A known shift, which ml holds fixed and the estimated instruments use.", Above = 0, Example = "0.5")]
    public double? Delta { get; init; }

    /// <summary>Whether the estimated optimal instrument's δ and c come from a search.</summary>
    [Added]
    [Setting("With estimated_optimal, whether to choose its delta and c by the GMM criterion, in place of guesses.")]
    public bool Search { get; init; }

    /// <summary>Null to choose by the lags.</summary>
    [Setting(ShiftMethods.Description, Example = "simulation")]
    public ShiftMethod? Shift { get; init; }

    /// <summary>Futures from each period.</summary>
    [Setting(ShiftMethods.PathsDescription, AtLeast = 8, AtMost = 1_000_000)]
    public int Paths { get; init; } = 500;

    /// <summary>How many searches maximum likelihood runs.</summary>
    [Setting("With ml, how many points of a coarse grid to search from.", AtLeast = 1, AtMost = 48)]
    public int Starts { get; init; } = 4;

    /// <summary>The parameters with profile-likelihood intervals.</summary>
    [Setting("With ml, the parameters that get profile-likelihood intervals.")]
    public IReadOnlyList<ProfiledParameter> Profile { get; init; } = [ProfiledParameter.Alpha, ProfiledParameter.Delta, ProfiledParameter.C];

    /// <summary>B; 0 for no tests.</summary>
    [Setting("Draws behind the p-value of the sup test of delta = 0. With 0, neither it nor RESET is run.", AtLeast = 0, AtMost = 1_000_000)]
    public int Draws { get; init; } = 9999;

    /// <summary>The confidence level.</summary>
    [Setting("The confidence level, and 1 minus the size of tests.", AtLeast = 0.5, Below = 1)]
    public double Level { get; init; } = 0.95;

    internal int FewestRows => Math.Max(PesoSample.MinRows, 10 + (5 * Lags));

    internal bool IsSimulated => ShiftMethods.IsSimulated(Shift, Lags, prefix: "");

    /// <exception cref="SettingException">The settings contradict one another.</exception>
    internal void Validate(IReadOnlyList<PesoEstimator> estimators, string prefix)
    {
        if (estimators is not [PesoEstimator.Ml])
            ShiftMethods.Validate(Shift, Lags, prefix);
        var hasMl = estimators.Contains(PesoEstimator.Ml);
        var (key, problem) = hasMl && Shift == ShiftMethod.Simulation
                ? ("shift", "ml needs the integral equation: simulated futures are too inexact for it.")
            : hasMl && Lags > PesoLikelihood.MostLags
                ? ("lags", $"ml takes at most {PesoLikelihood.MostLags}: each lag makes it several times slower.")
            : HacLag is not null && Weights != GmmWeights.Hac ? ("hac_lag", "matters only with 'weights: hac'.")
            : (Restrict || Weights != GmmWeights.TwoStage) && estimators is [PesoEstimator.Ml] ? (Restrict ? "restrict" : "weights", "does not concern ml.")
            : Search && !estimators.Contains(PesoEstimator.EstimatedOptimal)
                ? ("search", "concerns only the estimator estimated_optimal.")
            : Search && C is not null && Delta is not null
                ? ("search", "looks for c and delta, but both are given. Remove one of them, or search.")
            : default((string?, string));
        if (key is not null)
            throw new SettingException(prefix + key, problem);
        SettingChecks.RequireDistinct(Profile, $"{prefix}profile", mayBeEmpty: true);
        if (Draws > 0)
            SettingChecks.RequireDraws(Draws, $"{prefix}draws", Level, Tail.Upper);
    }
}

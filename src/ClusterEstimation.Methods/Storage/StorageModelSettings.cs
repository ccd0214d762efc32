using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Storage;

/// <summary>The inverse demands F(c) for which a trend in supply gives a constant trend in price.</summary>
internal enum DemandForm
{
    /// <summary>a − b c.</summary>
    Linear,

    /// <summary>a e^(−b c).</summary>
    LogLinear,

    /// <summary>a c^(−b).</summary>
    ConstantElasticity,
}

/// <summary>The law of the detrended harvest.</summary>
internal enum HarvestLaw
{
    /// <summary>mean + sd × ε.</summary>
    Normal,

    /// <summary>exp(mean + sd × ε).</summary>
    Lognormal,
}

/// <summary>A market for a storable commodity. Whatever is left out is as in one of the paper's three designs.</summary>
internal record StorageModelSettings
{
    [Setting("The paper's design, which fills in the settings that are left out: 1 and 2 have linear demand, 3 unit elasticity.", AtLeast = 1, AtMost = 3)]
    public int Design { get; init; } = 1;

    [Setting("The factor by which the trend of prices changes each period. " +
        "It must be below (1 + r)/(1 - depreciation).", AtLeast = 0.5, AtMost = 2)]
    public double Lambda { get; init; } = 0.98;

    [Setting("The interest rate for one period.", Above = 0, AtMost = 10, Example = "0.05")]
    public double? R { get; init; }

    [Setting("The share of stocks that is lost each period. γ is then (1 + r)/(1 - depreciation).",
        AtLeast = 0, AtMost = 0.99)]
    [Added]
    public double Depreciation { get; init; }

    [Setting("The price at consumption c: a - b c, a exp(-b c), or a c^(-b). A form other than the design's needs a and b.", Example = "linear")]
    public DemandForm? Demand { get; init; }

    [Setting("The level of demand.", AtLeast = 1e-30, AtMost = 1e30, Example = "600")]
    public double? A { get; init; }

    [Setting("The steepness of demand.", AtLeast = 1e-30, AtMost = 1e30, Example = "5")]
    public double? B { get; init; }

    [Setting("The law of harvests. One other than the design's needs harvest_mean and harvest_sd.", Example = "normal")]
    public HarvestLaw? Harvest { get; init; }

    [Setting("The mean of harvests, or of their logarithm if lognormal.", Example = "100")]
    public double? HarvestMean { get; init; }

    [Setting("The standard deviation of harvests, or of their logarithm if lognormal.", Above = 0, Example = "10")]
    public double? HarvestSd { get; init; }

    [Setting("How harvests are drawn. The paper's tables fit continuous draws; those on the solver's ten nodes satisfy its Euler equation.")]
    public ShockDraws Shocks { get; init; } = ShockDraws.Continuous;

    [Setting("Periods simulated from zero stocks, and dropped, before the sample.", AtLeast = 0, AtMost = 1_000_000)]
    public int BurnIn { get; init; } = 200;
}

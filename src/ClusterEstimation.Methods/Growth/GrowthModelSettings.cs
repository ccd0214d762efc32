using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Growth;

/// <summary>The growth models of Bobenrieth, Bobenrieth, Villegas and Wright (2022), section 6.</summary>
public enum GrowthModel
{
    /// <summary>Output is K^α L^(1−α) h, and utility has constant relative risk aversion.</summary>
    OneSector,

    /// <summary>Output is (K + δL)^α (aL)^(1−α) + h(1 − a)L, utility is logarithmic, and K ≥ 0 binds at times.</summary>
    TwoSector,
}

/// <summary>An economy whose effective labour is L = ν^t.</summary>
internal record GrowthModelSettings
{
    [Setting("The paper's section 6.1, or its section 6.2, in which capital is zero at times.")]
    public GrowthModel Model { get; init; }

    [Setting("The factor by which effective labour grows each period.", AtLeast = 1, AtMost = 2)]
    public double Nu { get; init; } = 1.02;

    [Setting("The discount factor.", AtLeast = 0.1, Below = 1)]
    public double Beta { get; init; } = 0.95;

    [Setting("Capital's share: by default 0.33 with one sector and 0.4 with two.", AtLeast = 0.01, AtMost = 0.95, Example = "0.33")]
    public double? Alpha { get; init; }

    [Setting("With one sector, relative risk aversion: by default 2.", AtLeast = 0.1, AtMost = 20, Example = "2")]
    public double? Rho { get; init; }

    [Setting("With two sectors, the share of labour that works with capital: by default 0.5.", AtLeast = 0.01, AtMost = 0.99, Example = "0.5")]
    public double? A { get; init; }

    [Setting("With two sectors, human capital for each unit of labour: by default 0.1.", AtLeast = 1e-6, AtMost = 1e6, Example = "0.1")]
    public double? Delta { get; init; }

    [Setting("The standard deviation of the log shock: by default 0.1 with one sector and 0.25 with two.", AtLeast = 1e-4, AtMost = 1, Example = "0.1")]
    public double? ShockSd { get; init; }

    [Setting("How shocks are drawn. Those on the solver's ten nodes satisfy its Euler equation.")]
    public ShockDraws Shocks { get; init; } = ShockDraws.Nodes;

    [Setting("Periods simulated, and dropped, before the sample.", AtLeast = 0, AtMost = 1_000_000)]
    public int BurnIn { get; init; } = 200;
}

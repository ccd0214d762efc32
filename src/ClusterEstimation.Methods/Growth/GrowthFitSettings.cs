using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Growth;

/// <summary>The series that a growth model is fitted to.</summary>
public sealed record GrowthData : DataColumns
{
    /// <summary>C_t.</summary>
    [Setting("The column of consumption, in levels.")]
    public required Series Consumption { get; init; }

    /// <summary>K_t.</summary>
    [Setting("The column of capital: what is saved in that row's period, and produces in the next.")]
    public required Series Capital { get; init; }

    /// <summary>h_t.</summary>
    [Setting("With one sector, the column of the productivity shock h, in levels; by default, one named shock. divide_by and scale leave it alone.",
        Example = "h")]
    [UnitFree]
    public Series? Shock { get; init; }
}

/// <summary>The settings of <see cref="GrowthFit"/>.</summary>
public sealed record GrowthFitSettings
{
    internal const int DefaultStarts = 10;
    internal const string StartsDescription = "Starting points of the local optimiser; the lowest minimum is kept.";
    internal const string DrawsDescription = "Bootstrap draws for the confidence intervals; 0 for none.";

    /// <summary>The series.</summary>
    [Setting("Evenly spaced series, in units in which effective labour is 1 one row before the first.")]
    public required GrowthData Data { get; init; }

    /// <summary>Which model.</summary>
    [Setting("The paper's section 6.1, which needs rho; or its section 6.2, which needs alpha, a and delta.")]
    public GrowthModel Model { get; init; }

    /// <summary>ρ.</summary>
    [Setting("With one sector, the known relative risk aversion.", AtLeast = 0.1, AtMost = 20, Example = "2")]
    public double? Rho { get; init; }

    /// <summary>α.</summary>
    [Setting("With two sectors, the known share of capital.", Above = 0, Below = 1, Example = "0.4")]
    public double? Alpha { get; init; }

    /// <summary>a.</summary>
    [Setting("With two sectors, the known share of labour that works with capital.", Above = 0, Below = 1, Example = "0.5")]
    public double? A { get; init; }

    /// <summary>δ.</summary>
    [Setting("With two sectors, the known human capital for each unit of labour.", AtLeast = 1e-30, AtMost = 1e30, Example = "0.1")]
    public double? Delta { get; init; }

    /// <summary>How many local searches to run.</summary>
    [Setting(StartsDescription, AtLeast = 1, AtMost = 1000)]
    public int Starts { get; init; } = DefaultStarts;

    /// <summary>The bootstrap's size.</summary>
    [Setting(DrawsDescription, AtLeast = 0, AtMost = 1_000_000)]
    [Added]
    public int Draws { get; init; } = 999;

    /// <summary>The confidence level.</summary>
    [Setting("The confidence level of intervals.", AtLeast = 0.5, Below = 1)]
    [Added]
    public double Level { get; init; } = 0.95;
}

using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Peso;

/// <summary>How a path is kept below the ceiling. Both ways draw from the same law.</summary>
internal enum PesoSampler
{
    /// <summary>The h-transform where under 5% of paths stay below, and otherwise rejection.</summary>
    Auto,

    /// <summary>It starts again at every crossing.</summary>
    Rejection,

    /// <summary>Each step is drawn given that the rest will stay below.</summary>
    HTransform,
}

/// <summary>y_t = ν + α E_t y_{t+1} + β x_t, where x may shift up by δ once it reaches c: Saikkonen and Ripatti (1999), eqs. (6.1) and (6.2).</summary>
internal record PesoModelSettings
{
    public const double Largest = 1e9, Smallest = 1e-9;

    [Setting("The intercept of the Euler equation.", AtLeast = -Largest, AtMost = Largest)]
    public double Nu { get; init; }

    [Setting("The discount factor.", AtLeast = 0.01, AtMost = 0.999)]
    public double Alpha { get; init; } = 1 / 1.05;

    [Setting("The effect of the fundamental.", AtLeast = -Largest, AtMost = Largest)]
    public double Beta { get; init; } = 1;

    [Setting("What is added to x in each period after one at or above c. With 0 there is no peso problem.", AtLeast = 0, AtMost = Largest)]
    public double Delta { get; init; } = 0.5;

    [Setting("The threshold.", AtLeast = -Largest, AtMost = Largest)]
    public double C { get; init; } = 0.193;

    [Setting("The intercept of x's autoregression.", AtLeast = -Largest, AtMost = Largest)]
    public double Mu { get; init; }

    [Setting("The coefficients of x's autoregression, one for each lag.")]
    public IReadOnlyList<double> Phi { get; init; } = [1.1, -0.28];

    [Setting("The standard deviation of the shocks to x.", AtLeast = Smallest, AtMost = Largest)]
    public double SigmaEta { get; init; } = Math.Sqrt(0.001);

    [Setting("The standard deviation of noise in y. The paper has none, but maximum likelihood needs some.", AtLeast = 0, AtMost = Largest)]
    public double SigmaEps { get; init; }

    [Setting("The autocorrelation of that noise.", Above = -1, Below = 1)]
    public double RhoEps { get; init; }

    [Setting("The level that the sample stays below, burn-in included; by default c.", Example = "0.129")]
    public double? Ceiling { get; init; }

    [Setting("Periods from the mean of x to the start of the sample.", AtLeast = 0, AtMost = 100_000)]
    public int BurnIn { get; init; } = 100;

    [Setting("How a path is kept below the ceiling. auto takes the h-transform where under 5% of paths would stay below.")]
    public PesoSampler Sampler { get; init; }

    [Setting(ShiftMethods.Description, Example = "simulation")]
    public ShiftMethod? Shift { get; init; }

    [Setting(ShiftMethods.PathsDescription, AtLeast = 8, AtMost = 1_000_000)]
    public int Paths { get; init; } = 500;
}

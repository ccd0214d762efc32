using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles.GridT;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>The deterministic terms of an autoregression.</summary>
public enum Deterministic
{
    /// <summary>None.</summary>
    None,

    /// <summary>An intercept.</summary>
    Intercept,

    /// <summary>An intercept and a linear trend.</summary>
    Trend,
}

/// <summary>How the grid-t bootstrap draws its shocks.</summary>
public enum GridTBootstrap
{
    /// <summary>Wild where the residuals' volatility changes, and otherwise resampled.</summary>
    Auto,

    /// <summary>Residuals drawn with replacement, as in Hansen (1999).</summary>
    Resampled,

    /// <summary>Each residual at its own date with a random sign, which keeps the pattern of volatility.</summary>
    Wild,
}

/// <summary>The settings of <see cref="BubbleArRoot"/>.</summary>
public sealed record BubbleArRootSettings
{
    /// <summary>y_1..y_T.</summary>
    [Setting("The series, in levels or logarithms.")]
    public required Series Data { get; init; }

    /// <summary>k.</summary>
    [Setting("The order of the autoregression, which has one lagged difference fewer.", AtLeast = 1, AtMost = 25)]
    public int Order { get; init; } = 1;

    /// <summary>The deterministic terms.</summary>
    [Setting("The deterministic terms. With trend there is an intercept too.")]
    public Deterministic Terms { get; init; } = Deterministic.Intercept;

    /// <summary>B.</summary>
    [Setting("Bootstrap series for each root of the grid.", AtLeast = 1, AtMost = 1_000_000)]
    public int Draws { get; init; } = 1999;

    /// <summary>The confidence level.</summary>
    [Setting("The confidence level, such as 0.9 for 90%.", AtLeast = 0.5, Below = 1)]
    public double Level { get; init; } = 0.9;

    /// <summary>The size of the grid.</summary>
    [Setting("Roots in the grid, which reaches six standard errors each way and is widened until both ends reject.", AtLeast = 10, AtMost = 10_000)]
    public int Points { get; init; } = 200;

    /// <summary>The bootstrap behind the interval.</summary>
    [Setting(
        "The bootstrap behind the interval. With auto it is wild if the residuals' volatility changes, and " +
        "otherwise resampled.")]
    [Added]
    public GridTBootstrap Bootstrap { get; init; }

    internal int Lag => Order - 1;
}

/// <summary>Hansen's (1999) grid-t bootstrap for the sum of an autoregression's coefficients, which holds at and near 1.</summary>
public sealed class BubbleArRoot : Method<BubbleArRootSettings>
{
    private const int MaxLength = 100_000;
    private const int MaxStatistics = 1 << 24;
    private const double FirstReach = 6;
    private const double LastReach = 96;

    /// <inheritdoc/>
    public override string Name => "bubbles.ar-root";

    /// <inheritdoc/>
    public override string Description => "A grid-t bootstrap interval and a median-unbiased estimate for a fixed autoregressive root.";

    internal override TableSize LongestTable(BubbleArRootSettings settings) =>
        new(settings.Points, Columns: 8, "points");

    /// <inheritdoc/>
    protected override void Validate(BubbleArRootSettings settings)
    {
        DataChecks.RequireLength(settings.Data, "data", ObservedSeries.MinLength + (2 * settings.Lag), MaxLength);
        DataChecks.RequireVariation(settings.Data, "data");
        SettingChecks.RequireDraws(settings.Draws, "draws", settings.Level, Tail.TwoSided);
        if ((long)settings.Draws * settings.Points > MaxStatistics)
            throw new SettingException("draws", $"draws times points may be at most {MaxStatistics:N0}.");
        if (new Autoregression(Scaling.ToUnit(settings.Data.Values), settings.Lag, DegreeOf(settings)).IsDegenerate)
            throw new SettingException("data", "the series fits a line or an autoregression to within rounding, so there are no shocks to resample.");
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(BubbleArRootSettings settings, long seed)
    {
        var y = Scaling.ToUnit(settings.Data.Values);
        var fit = new Autoregression(y, settings.Lag, DegreeOf(settings));
        Plan<GridTCurve> Invert(bool isWild, double below, double above)
        {
            double[] roots =
                [.. Enumerable.Range(0, settings.Points).Select(i => fit.Root + (fit.Error * (((below + above) * i / (settings.Points - 1)) - below)))];
            var kernel = new GridTKernel(y, settings.Lag, DegreeOf(settings), fit, roots, isWild, seed);
            var blockSize = Math.Clamp((1 << 19) / y.Length / roots.Length, 1, 64);
            return Plan.Replications("draws", settings.Draws, roots.Length, blockSize, () => LaneWidth.Widest(kernel)).Then(draws =>
            {
                var curve = new GridTCurve(fit, roots, draws, settings.Level);
                double Widened(double reach, Crossing end) => double.IsNaN(end.Root) && reach < LastReach ? 2 * reach : reach;
                var wider = (Below: Widened(below, curve.Lower), Above: Widened(above, curve.Upper));
                return wider == (below, above) ? Plan.Done(curve) : Invert(isWild, wider.Below, wider.Above);
            });
        }

        var isVolatile = ShockChecks.VolatilityChanges(fit.Residuals);
        var wantsWild = settings.Bootstrap == GridTBootstrap.Wild
            || (settings.Bootstrap == GridTBootstrap.Auto && isVolatile);
        return
            from resampled in Invert(isWild: false, FirstReach, FirstReach)
            from wild in OptionalPlan.When(wantsWild, () => Invert(isWild: true, FirstReach, FirstReach))
            select GridTResult.Describe(settings, fit, resampled, wild, isVolatile);
    }

    private static int DegreeOf(BubbleArRootSettings settings) => (int)settings.Terms - 1;
}

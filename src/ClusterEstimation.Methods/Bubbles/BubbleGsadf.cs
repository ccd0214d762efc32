using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles.Recursive;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>Where the critical values of the recursive tests come from.</summary>
public enum GsadfTest
{
    /// <summary>Gaussian random walks.</summary>
    MonteCarlo,

    /// <summary>The series' own changes with standard normal weights, which keeps its pattern of volatility.</summary>
    Wild,
}

/// <summary>The drift of the random walk that is the null.</summary>
public enum GsadfDrift
{
    /// <summary>None to speak of, as in Phillips, Shi and Yu (2015).</summary>
    None,

    /// <summary>The series' own mean change.</summary>
    Estimated,
}

/// <summary>An information criterion that chooses a lag.</summary>
public enum LagCriterion
{
    /// <summary>None: the lag is given.</summary>
    None,

    /// <summary>Akaike's.</summary>
    Aic,

    /// <summary>Schwarz's, which chooses no more lags than Akaike's.</summary>
    Bic,
}

/// <summary>The options of the recursive ADF tests, with data or without.</summary>
public abstract record GsadfOptions
{
    internal const int MaxLength = 50_000;

    /// <summary>L.</summary>
    [Setting("Lagged differences in each regression.", AtLeast = 0, AtMost = 24)]
    public int Lags { get; init; }

    /// <summary>w; null for the usual rule.</summary>
    [Setting("The fewest regression rows in a window; by default 0.01 T + 1.8 √T.", AtLeast = 4, AtMost = MaxLength, Example = "36")]
    public int? MinWindow { get; init; }

    /// <summary>B.</summary>
    [Setting("Simulated series behind the critical values and p-values.", AtLeast = 1, AtMost = 1_000_000)]
    public int Draws { get; init; } = 1999;

    /// <summary>One less the size of the tests.</summary>
    [Setting("The confidence level: 0.95 gives 5% tests. It is also the quantile that dates "
        + "episodes.", AtLeast = 0.5, Below = 1)]
    public double Level { get; init; } = 0.95;
}

/// <summary>The settings of <see cref="BubbleGsadf"/>.</summary>
public sealed record BubbleGsadfSettings : GsadfOptions
{
    /// <summary>y_1..y_T.</summary>
    [Setting("The series, in levels or logarithms, such as a ratio of price to dividend or rent.")]
    public required Series Data { get; init; }

    /// <summary>Where critical values come from.</summary>
    [Setting("Where critical values come from: Gaussian walks, or a wild bootstrap, which allows for changing volatility.")]
    public GsadfTest Test { get; init; }

    /// <summary>Null for ln T.</summary>
    [Setting("The fewest periods in an episode; by default ln T, rounded down.", AtLeast = 1, Example = "6")]
    public int? MinDuration { get; init; }

    /// <summary>The drift under the null.</summary>
    [Setting("The drift of the random walk that is the null: none, or the series' own mean change.")]
    [Added]
    public GsadfDrift Drift { get; init; }

    /// <summary>What chooses L in place of <see cref="GsadfOptions.Lags"/>.</summary>
    [Setting(LagChoice.AboutCriterion)]
    [Added]
    public LagCriterion LagCriterion { get; init; }

    /// <summary>Null for 8, or as many as the windows leave room for.</summary>
    [Setting(LagChoice.AboutMost, AtLeast = 0, AtMost = 24, Example = "4")]
    [Added]
    public int? MaxLags { get; init; }

    internal LagChoice LagChoice => new(this, LagCriterion, MaxLags);
}

/// <summary>The ADF, SADF and GSADF tests, and dating by BSADF: Phillips, Shi and Yu (2015).</summary>
public sealed class BubbleGsadf : Method<BubbleGsadfSettings>
{
    /// <inheritdoc/>
    public override string Name => "bubbles.gsadf";

    /// <inheritdoc/>
    public override string Description => "Test for explosive episodes by SADF and GSADF, and date them.";

    internal override TableSize LongestTable(BubbleGsadfSettings settings) =>
        new(settings.Data.Values.Length, Columns: 6, "data");

    /// <inheritdoc/>
    protected override void Validate(BubbleGsadfSettings settings)
    {
        DataChecks.RequireLength(settings.Data, "data", ObservedSeries.MinLength, GsadfOptions.MaxLength);
        DataChecks.RequireVariation(settings.Data, "data");
        settings.LagChoice.Validate(settings.Data.Values.Length);
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(BubbleGsadfSettings settings, long seed)
    {
        var y = Scaling.ToUnit(settings.Data.Values);
        return
            from shape in settings.LagChoice.ShapeFor([y])
            from numbers in Plan.Once("statistics", cancellation => ObservedAdf.Measure(y, shape, cancellation))
            from result in Test(settings, y, shape, ObservedAdf.Decode(numbers, shape), seed)
            select result.Describe();
    }

    private static Plan<GsadfResult> Test(
        BubbleGsadfSettings settings, double[] y, AdfShape shape, ObservedAdf observed, long seed)
    {
        var changes = new ChangeModel(y, shape.Lag);
        var allowsDrift = settings.Drift == GsadfDrift.Estimated;
        var ignoresDrift = changes.Drifts && !allowsDrift;
        Plan<RecursiveTests> Against(NullWalk walk) => AdfNull.Simulate(settings, shape, walk, seed)
            .Select(draws => new RecursiveTests(settings, shape, observed.Statistics, draws));
        Plan<RecursiveTests> AgainstDrift() => Against(NullWalk.WithDrift(changes, settings.Test));

        return
            from tests in allowsDrift ? AgainstDrift() : Against(NullWalk.Of(y, settings.Test))
            from retest in OptionalPlan.When(ignoresDrift && tests.Rejects, AgainstDrift)
            select new GsadfResult(settings, observed, tests, ignoresDrift ? new DriftCheck(changes, retest) : null);
    }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Reporting;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>The intervals of a fit that names no number of draws.</summary>
public enum SmeIntervals
{
    /// <summary>A bootstrap's in a short or persistent sample, unless that would take long.</summary>
    Auto,

    /// <summary>Always Wald's.</summary>
    Wald,
}

/// <summary>The settings of <see cref="SmeFit"/>.</summary>
public sealed record SmeFitSettings : SmeOptions, INamesItsData
{
    internal const string DataDescription =
        "The observations. With several observed variables, each is a key here that names its column, by default its own name. "
        + "Published targets need none.";

    internal const string ModelDescription = "The model to fit. 'clest new sme.fit --model NAME' writes a built-in one out.";
    internal const string SizeDescription = "For published targets, the length of the sample that they are from, or of each of its units.";
    internal const string UnitsDescription = "For published targets from a panel, its units.";

    /// <summary>A series for each of the model's observed variables, by its name; none for published targets.</summary>
    [Setting(DataDescription)]
    public required IReadOnlyDictionary<string, Series> Data { get; init; }

    /// <summary>The model to fit.</summary>
    [Setting(ModelDescription, Example = "ar1")]
    public required MarkovModel Model { get; init; }

    /// <summary>Whether to run the costlier checks.</summary>
    [Setting("Whether to check ergodicity in full, measure identification at the screened points, and refit without each moment.")]
    public bool Diagnostics { get; init; } = true;

    /// <summary>The points in each parameter's profile.</summary>
    [Setting("Points in each parameter's profile of the criterion: 0 for none, or at least 3.", AtLeast = 0, AtMost = 1001)]
    public int ProfilePoints { get; init; } = 11;

    /// <summary>The intervals, where <see cref="SmeOptions.Draws"/> is 0.</summary>
    [Setting("With 'draws: 0', auto still runs a bootstrap if the sample is short or persistent, and wald never does.")]
    [Added]
    public SmeIntervals Intervals { get; init; }

    /// <summary>The length of the sample that published targets are from, or of each of its units.</summary>
    [Setting(SizeDescription, AtLeast = 3, AtMost = FitDesign.MaxSampleSize, Example = "200")]
    [Added]
    public int? SampleSize { get; init; }

    /// <summary>The units of the panel that published targets are from.</summary>
    [Setting(UnitsDescription, AtLeast = 1, AtMost = FitDesign.MaxSampleSize, Example = "500")]
    [Added]
    public int? Units { get; init; }

    IReadOnlyList<string> INamesItsData.Roles => Model.Conditions.Roles;
}

/// <summary>The simulated moments estimator of Duffie and Singleton (1990), for any model in the model language.</summary>
public sealed class SmeFit : Method<SmeFitSettings>
{
    /// <inheritdoc/>
    public override string Name => "sme.fit";

    /// <inheritdoc/>
    public override string Description =>
        "Estimate a model, built in or written as equations, by simulated moments or indirect inference. Plain GMM is a special case.";

    /// <inheritdoc/>
    protected override void Validate(SmeFitSettings settings)
    {
        var input = InputOf(settings);
        if (settings.ProfilePoints is 1 or 2)
            throw new SettingException("profile_points", $"must be 0 or at least 3, not {settings.ProfilePoints}.");
        if (settings is { Intervals: SmeIntervals.Wald, Draws: > 0 })
            throw new SettingException("intervals", "wald contradicts 'draws', which asks for a bootstrap. Give only one.");
        if (settings.Draws > 0 && input.Design.Parameters.Count == 0)
            throw new SettingException("draws", "no parameter is free, so there is no fit to bootstrap.");
        input.Design.Validate(prefix: "", input.SizeKey);
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(SmeFitSettings settings, long seed)
    {
        var input = InputOf(settings);
        var (design, columns, shocks) = (input.Design, input.Observations.Columns, FitInput.ShocksOf(seed));
        var source = new GapSource(design, columns, shocks);
        if (design.Parameters.Count == 0)
            return Test(design, source, seed);
        return source.Search().Run(withConditions: settings.Diagnostics).Then(search =>
        {
            var (estimate, inference) = (search.Estimate, new Inference(design, search.Estimate));
            IGaps Near() => source.Near(estimate);
            var refits = new Refits(design, Near, estimate, inference);
            return
                from moments in MomentChecks.Of(design, source.Full, estimate.Point)
                from checks in ModelChecks.Of(design.Conditions, estimate.Point, seed, settings.Diagnostics, probes: design.Targets is null)
                from profiles in refits.Profiles(settings.ProfilePoints)
                from leftOut in OptionalPlan.When(settings.Diagnostics && inference.Freedom > 0, refits.LeavingOneOut)
                from minima in refits.Minima(search.Minima)
                from farFits in WeakIdentification.Probe(design, Near, estimate, inference)
                from means in MeanChecks.Of(design, source.Full, estimate.Point, shocks)
                from trends in OptionalPlan.When(
                    design.Conditions.IsDetrended, () => TrendErrors.Of(design, columns, estimate.Point, shocks))
                from ofTargets in TargetChecks.Of(design, source.Full, estimate.Point, shocks)
                from solution in SolutionReport.Of(design.Process, estimate.Point, () => SolutionReport.OfSearch(design, estimate.Point, inference))
                let drawn = DesignOfDraws(settings, design, inference, moments)
                from bootstrap in OptionalPlan.When(drawn is not null, () => SmeBootstrap.Run(
                    drawn!, estimate, inference, () => new BootstrapSampler(drawn!).Load(columns, estimate, shocks)))
                select FitResult.Describe(new Fit(design, search, inference, moments, checks)
                {
                    Periods = input.Observations.Periods,
                    Minima = minima,
                    Profiles = profiles,
                    LeftOut = leftOut,
                    Trends = trends,
                    Bootstrap = bootstrap,
                    FarFits = farFits,
                    DataWarnings = [.. means, .. CommonTrendCheck.Of(design, columns)],
                }).With(ofTargets, solution);
        });
    }

    private static Plan<Result> Test(FitDesign design, GapSource source, long seed) =>
        from test in Remarks.When(areWanted: true, "test", cancellation => TestResult.Describe(ModelTest.Of(design, source.Full(), cancellation)))
        from moments in MomentChecks.Of(design, source.Full, point: [])
        from checks in ModelChecks.Of(design.Conditions, point: [], seed, isThorough: false, probes: design is { Targets: null, IsSimulated: true })
        from ofTargets in TargetChecks.Of(design, source.Full, point: [], FitInput.ShocksOf(seed))
        from solution in SolutionReport.Of(design.Process, point: [])
        let warnings = moments.Warnings(hasBootstrap: true).Concat(checks.SolverWarnings()).Concat(checks.Stability.Warnings(design.Burn, "the model"))
        select test.With(new Result { Warnings = [.. warnings] }, ofTargets, solution);

    /// <summary>Null for no bootstrap.</summary>
    private static FitDesign? DesignOfDraws(
        SmeFitSettings settings, FitDesign design, Inference inference, MomentChecks moments)
    {
        if (settings.Draws > 0)
            return design;
        var isNeeded = settings.Intervals == SmeIntervals.Auto && inference.Identification.Inverse is not null
            && BootstrapChoice.IsSmall(design, moments.MostAutocorrelation);
        return isNeeded ? BootstrapChoice.Affordable(design) : null;
    }

    private static FitInput InputOf(SmeFitSettings settings) => new(settings, settings.Model, settings.Data, settings.Units, settings.SampleSize);
}

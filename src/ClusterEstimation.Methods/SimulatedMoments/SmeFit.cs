using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Reporting;
using ClusterEstimation.Numerics;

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
    /// <summary>A series for each of the model's observed variables, by its name.</summary>
    [Setting("The observations. With several observed variables, each is a key here that names its column, by default its own name.")]
    public required IReadOnlyDictionary<string, Series> Data { get; init; }

    /// <summary>The model to fit.</summary>
    [Setting("The model to fit. 'clest new sme.fit --model NAME' writes a built-in one out.", Example = "ar1")]
    public required MarkovModel Model { get; init; }

    /// <summary>Whether to run the costlier checks.</summary>
    [Setting("Whether to check ergodicity in full, measure identification at the screened points, and refit without each moment.")]
    public bool Diagnostics { get; init; } = true;

    /// <summary>The points in each parameter's profile.</summary>
    [Setting("Points in each parameter's profile of the criterion: 0 for none, or at least 3.", AtLeast = 0, AtMost = 1001)]
    public int ProfilePoints { get; init; } = 11;

    /// <summary>The intervals, where <see cref="SmeOptions.Draws"/> is 0.</summary>
    [Setting("With 'draws: 0', auto has a bootstrap of its own in a short or persistent sample, and wald never has.")]
    [Added]
    public SmeIntervals Intervals { get; init; }

    IReadOnlyList<string> INamesItsData.Roles => Model.Conditions.Process.Observed;
}

/// <summary>The simulated moments estimator of Duffie and Singleton (1990), for any model in the model language.</summary>
public sealed class SmeFit : Method<SmeFitSettings>
{
    /// <inheritdoc/>
    public override string Name => "sme.fit";

    /// <inheritdoc/>
    public override string Description => "Estimate a Markov model, built in or written as equations, by simulated moments.";

    /// <inheritdoc/>
    protected override void Validate(SmeFitSettings settings)
    {
        if (!settings.Data.Keys.ToHashSet().SetEquals(settings.Model.Conditions.Process.Observed))
            throw new SettingException("data", $"needs just one series for each of {string.Join(", ", settings.Model.Conditions.Process.Observed)}.");
        if (settings.ProfilePoints is 1 or 2)
            throw new SettingException("profile_points", $"must be 0 or at least 3, not {settings.ProfilePoints}.");
        if (settings is { Intervals: SmeIntervals.Wald, Draws: > 0 })
            throw new SettingException("intervals", "wald contradicts 'draws', which asks for a bootstrap. Give only one.");
        DesignOf(settings).Validate(prefix: "", sizeKey: "data");
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(SmeFitSettings settings, long seed)
    {
        var (design, shocks) = (DesignOf(settings), new RandomStream(seed, RandomPurpose.Shocks));
        double[][] columns = [.. design.Process.Observed.Select(name => settings.Data[name].Values.ToArray())];
        MomentGaps Loaded() => new MomentGaps(design).Load(columns, shocks);

        return new SearchPlan(design, Loaded).Run(withConditions: settings.Diagnostics).Then(search =>
        {
            var (estimate, inference) = (search.Estimate, new Inference(design, search.Estimate));
            var refits = new Refits(design, Loaded, estimate, inference);
            return
                from moments in MomentChecks.Of(design, Loaded, estimate.Point)
                from checks in ModelChecks.Of(design.Conditions, estimate.Point, seed, settings.Diagnostics)
                from profiles in refits.Profiles(settings.ProfilePoints)
                from leftOut in OptionalPlan.When(settings.Diagnostics && inference.Freedom > 0, refits.LeavingOneOut)
                from minima in refits.Minima(search.Minima)
                from farFits in WeakIdentification.Probe(design, Loaded, estimate, inference)
                from means in MeanChecks.Of(design, Loaded, estimate.Point, shocks)
                from trends in OptionalPlan.When(
                    design.Conditions.IsDetrended, () => TrendErrors.Of(design, columns, estimate.Point, shocks))
                let drawn = DesignOfDraws(settings, design, inference, moments)
                from bootstrap in OptionalPlan.When(drawn is not null, () => SmeBootstrap.Run(
                    drawn!, estimate, inference, () => new BootstrapSampler(drawn!).Load(columns, estimate, shocks)))
                select FitResult.Describe(new Fit(design, search, inference, moments, checks)
                {
                    Periods = settings.Data[design.Process.Observed[0]].Periods,
                    Minima = minima,
                    Profiles = profiles,
                    LeftOut = leftOut,
                    Trends = trends,
                    Bootstrap = bootstrap,
                    FarFits = farFits,
                    DataWarnings = [.. means, .. CommonTrendCheck.Of(design, columns)],
                });
        });
    }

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

    private static FitDesign DesignOf(SmeFitSettings settings) =>
        new(settings.Model.Conditions, settings, settings.Data.Values.First().Values.Length);
}

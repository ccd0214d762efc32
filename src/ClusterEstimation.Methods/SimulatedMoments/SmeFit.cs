using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Reporting;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments;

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
                from bootstrap in OptionalPlan.When(
                    settings.Draws > 0, () => ParametricBootstrap.Run(design, estimate, inference, shocks, () => new BootstrapTools(design)))
                select FitResult.Describe(new Fit(design, columns, search, inference, moments, checks, profiles, leftOut, bootstrap)
                {
                    Periods = settings.Data[design.Process.Observed[0]].Periods,
                });
        });
    }

    private static FitDesign DesignOf(SmeFitSettings settings) =>
        new(settings.Model.Conditions, settings, settings.Data.Values.First().Values.Length);
}

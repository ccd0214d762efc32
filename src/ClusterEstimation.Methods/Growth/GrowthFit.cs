using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Growth.Estimation;

namespace ClusterEstimation.Methods.Growth;

/// <summary>Least squares on a growth model's Euler equation, trend included: Bobenrieth, Bobenrieth, Villegas and Wright (2022), eqs. (29) and (37).</summary>
public sealed class GrowthFit : Method<GrowthFitSettings>
{
    /// <inheritdoc/>
    public override string Name => "growth.fit";

    /// <inheritdoc/>
    public override string Description => "Estimate a growth model's trend and preferences from consumption and capital.";

    internal override TableSize LongestTable(GrowthFitSettings settings) =>
        new(settings.Data.Consumption.Values.Length - 1, Columns: 3, "data");

    /// <inheritdoc/>
    protected override void Validate(GrowthFitSettings settings)
    {
        var (data, isOne) = (settings.Data, settings.Model == GrowthModel.OneSector);
        (string Key, double? Value)[] ofOne = [("rho", settings.Rho)], ofTwo = [("alpha", settings.Alpha), ("a", settings.A), ("delta", settings.Delta)];
        Economy.RefuseForeign(settings.Model, prefix: "", isOne ? ofTwo : ofOne);
        if (Array.Find(isOne ? ofOne : ofTwo, known => known.Value is null).Key is { } missing)
            throw new SettingException(missing, $"is missing; with {(isOne ? "one sector" : "two sectors")} it is taken as known, and has no default.");

        if (settings.Draws > 0)
            SettingChecks.RequireDraws(settings.Draws, "draws", settings.Level, Tail.TwoSided);

        DataChecks.RequireLevels(data.Consumption);
        DataChecks.RequireLength(data.Consumption, "data.consumption", GrowthSample.MinSize, GrowthSample.MaxSize);
        DataChecks.Require(data.Consumption, "data.consumption", value => value > 0, "consumption must be positive: give levels, not logarithms");
        DataChecks.Require(data.Capital, "data.capital", value => isOne ? value > 0 : value >= 0, $"capital must be positive{(isOne ? "" : " or zero")}");
        if (isOne)
        {
            var shock = data.Shock ?? throw new SettingException("data.shock", "is missing; with one sector, name the column of the productivity shock.");
            DataChecks.Require(shock, "data.shock", value => value > 0, "the shock must be positive: give h, not its logarithm");
        }
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(GrowthFitSettings settings, long seed)
    {
        var sample = new GrowthSample([.. settings.Data.Consumption.Values], [.. settings.Data.Capital.Values], [.. settings.Data.Shock?.Values ?? []]);
        GrowthRegression regression = settings.Model == GrowthModel.OneSector
            ? new OneSectorRegression(sample, settings.Rho!.Value)
            : new TwoSectorRegression(sample, settings.Alpha!.Value, settings.A!.Value, settings.Delta!.Value);
        double[] Search(CancellationToken cancellation) => regression.Minimise(settings.Starts, cancellation)
            ?? throw new JobFailedException(
                "The least-squares search did not converge from any start. " +
                "Check the data's units and the known parameters.");
        return Plan.Once("search", Search).Then(point => Report(settings, regression, point, seed));
    }

    private static Plan<Result> Report(
        GrowthFitSettings settings, GrowthRegression regression, double[] point, long seed)
    {
        var fit = regression.Describe(point);
        var bootstrap = OptionalPlan.When(
            settings.Draws > 0 && fit is { HasErrors: true, IsExact: false },
            () => regression.Intervals(fit, new BootstrapRequest(settings.Draws, settings.Level, seed)));
        return bootstrap.Select(intervals => GrowthFitResult.Describe(settings, regression, fit, intervals));
    }
}

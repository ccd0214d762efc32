using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Storage.Estimation;

namespace ClusterEstimation.Methods.Storage;

/// <summary>
/// The global least-squares fit of P_{t+1}/P_t = γ min(1, λ^t p*/P_t) + e_{t+1}: the one-step estimator of Bobenrieth, Bobenrieth, Villegas and Wright (2022).
/// </summary>
public sealed class StorageFit : Method<StorageFitSettings>
{
    /// <inheritdoc/>
    public override string Name => "storage.fit";

    /// <inheritdoc/>
    public override string Description => "Estimate the trend, stock-out threshold and interest rate of a storable commodity from its prices.";

    internal override TableSize LongestTable(StorageFitSettings settings) =>
        new(settings.Data.Values.Length, Columns: 6, "data");

    /// <inheritdoc/>
    protected override void Validate(StorageFitSettings settings)
    {
        settings.Validate(prefix: "");
        DataChecks.RequireLevels(settings.Data);
        DataChecks.RequireLength(settings.Data, "data", PriceSample.MinSize, PriceSample.MaxSize);
        DataChecks.Require(settings.Data, "data", price => price > 0, "prices must be positive: give levels, not logarithms or changes");
        if (!PriceSample.Of(settings.Data.Values.AsSpan()).Prepare())
            throw new SettingException("data", $"a price is more than e^{PriceSample.MaxResidual} times above or below the trend, which is the limit.");
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(StorageFitSettings settings, long seed)
    {
        var sample = PriceSample.Of(settings.Data.Values.AsSpan());
        sample.Prepare();
        StorageEstimators Estimators() => new(sample, settings.Box);

        var firstGrid = Plan.GridSearch("trends", DriftSearch.FirstPoints, outputs: 0, blockSize: 5, () =>
        {
            var estimators = Estimators();
            return (point, _, _) => estimators.FirstGrid(point);
        });
        return firstGrid.Then(surface => Plan.Once("search", cancellation =>
        [
            Estimators().OneStepDrift([.. Enumerable.Range(0, DriftSearch.FirstPoints).Select(surface.Criterion)], cancellation),
            .. Estimators().LogLinear(cancellation),
        ])).Then(found =>
            from resamples in OptionalPlan.When(
                settings.Draws > 0, () => PairsBootstrap.Draws(sample, settings, seed, replication: 0))
            from shuffles in OptionalPlan.When(
                settings.Draws > 0, () => RandomWalkTest.Draws(sample, settings.Box, seed))
            select new StorageFitResult(settings, sample, drift: found[0], resamples, shuffles, logLinear: found[1..])
                .Describe());
    }
}

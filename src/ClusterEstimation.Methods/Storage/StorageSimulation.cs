using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Storage.Estimation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Storage;

internal sealed record StorageSimulationSettings : StorageModelSettings
{
    [Setting("The number of prices, T.", AtLeast = 1, AtMost = PriceSample.MaxSize)]
    public int SampleSize { get; init; } = 500;
}

/// <summary>Solves the trending storage model of Bobenrieth, Bobenrieth, Villegas and Wright (2022), section 3, and simulates its prices.</summary>
internal sealed class StorageSimulation : Method<StorageSimulationSettings>
{
    public override string Name => "storage.simulate";

    public override string Description => "Solve the storage model with a trend, and simulate its prices.";

    internal override TableSize LongestTable(StorageSimulationSettings settings) =>
        new(settings.SampleSize, Columns: 6, "sample_size");

    protected override void Validate(StorageSimulationSettings settings) =>
        SettingChecks.RefuseExtremeTrend("lambda", new StorageMarket(settings).Settings.Lambda, settings.SampleSize);

    protected override Plan<Result> CreatePlan(StorageSimulationSettings settings, long seed)
    {
        var market = new StorageMarket(settings);
        return Policy.Of(market).Select(policy =>
        {
            var (path, logPrices) = (new PricePath(market, policy, settings.SampleSize), new double[settings.SampleSize]);
            if (path.Simulate(JobSeed.Stream(seed, RandomPurpose.Data), skipped: 0, logPrices) is { } cause)
                throw new JobFailedException($"There is no sample: {cause}. Lower harvest_sd, or set 'shocks: nodes'.");
            var sample = path.Describe(logPrices);
            var stockouts = sample.Column("stockout").Count(datum => datum.Flag == true);
            return new Result
            {
                Findings =
                [
                    $"{market.Description} The threshold p* is {policy.Threshold:G7}, and the Euler equation holds to {policy.EulerError:G2}.",
                    $"The table 'sample' has {settings.SampleSize:N0} prices, of which {stockouts:N0} are stock-outs.",
                ],
                Values = new OrderedDictionary<string, Datum>
                {
                    ["n"] = settings.SampleSize,
                    ["lambda"] = settings.Lambda,
                    ["p_star"] = policy.Threshold,
                    ["gamma"] = market.Gamma,
                    ["euler_error"] = policy.EulerError,
                    ["stockouts"] = stockouts,
                },
                Tables = [sample],
                Figures =
                [
                    new LineFigure
                    {
                        Name = "sample", Caption = "The simulated prices and their threshold.", Table = sample.Name, X = new("t", "t"), YLabel = "Price",
                        Lines = [new("price", "Price"), new("threshold", "Threshold")], Marks = new("stockout", "Stock-out"),
                        IsLogarithmic = logPrices.Max() - logPrices.Min() > 3,
                    },
                ],
                Warnings = [.. policy.Warnings],
            };
        });
    }
}

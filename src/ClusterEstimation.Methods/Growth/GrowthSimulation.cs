using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Growth.Estimation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Growth;

internal sealed record GrowthSimulationSettings : GrowthModelSettings
{
    [Setting("The number of periods, T.", AtLeast = 1, AtMost = GrowthSample.MaxSize)]
    public int SampleSize { get; init; } = 1000;
}

/// <summary>Solves a growth model of Bobenrieth, Bobenrieth, Villegas and Wright (2022), section 6, and simulates consumption and capital.</summary>
internal sealed class GrowthSimulation : Method<GrowthSimulationSettings>
{
    public override string Name => "growth.simulate";

    public override string Description => "Solve a one- or two-sector growth model with a trend, and simulate it.";

    internal override TableSize LongestTable(GrowthSimulationSettings settings) =>
        new(settings.SampleSize, Columns: 4, "sample_size");

    protected override void Validate(GrowthSimulationSettings settings) =>
        SettingChecks.RefuseExtremeTrend("nu", Economy.Of(settings).Settings.Nu, settings.SampleSize);

    protected override Plan<Result> CreatePlan(GrowthSimulationSettings settings, long seed)
    {
        var economy = Economy.Of(settings);
        return Policy.Of(economy).Select(policy =>
        {
            var sample = GrowthSample.Simulate(
                economy, policy, settings.SampleSize, JobSeed.Stream(seed, RandomPurpose.Data))
                ?? throw new JobFailedException($"There is no sample: {GrowthSample.LeftTheGrid}. Lower shock_sd, or set 'shocks: nodes'.");
            var values = new OrderedDictionary<string, Datum> { ["n"] = settings.SampleSize };
            foreach (var (name, value) in GrowthRegression.Names(settings.Model).Zip(economy.Truth(policy)))
                values[name] = value;
            values["euler_error"] = policy.EulerError;

            var (zeros, bound) = (sample.Capital.Count(capital => capital == 0), "");
            if (settings.Model == GrowthModel.TwoSector)
                (values["zero_capital"], bound) = (zeros, $" The threshold p* is {policy.Threshold:G7}, and capital is zero in {zeros:N0} of them.");
            return new Result
            {
                Findings =
                [
                    $"{economy.Description} The Euler equation holds to {policy.EulerError:G2}.",
                    $"The table 'sample' has {settings.SampleSize:N0} periods.{bound}",
                ],
                Values = values,
                Tables = [sample.Describe()],
                Figures =
                [
                    new LineFigure
                    {
                        Name = "sample", Caption = "Simulated consumption.", Table = "sample", X = new("t", "t"), YLabel = "Consumption",
                        Lines = [new("consumption", "Consumption")], IsLogarithmic = sample.Consumption.Max() > 20 * sample.Consumption.Min(),
                    },
                ],
                Warnings = [.. policy.Warnings],
            };
        });
    }
}

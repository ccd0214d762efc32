// A clest with one more method. See docs/reference/packages.md.
using ClusterEstimation.Commands;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods;
using ClusterEstimation.Numerics;

return await CommandLine.RunAsync(args, BuiltInMethods.Catalogue.With(new RootBias()));

internal sealed record RootBiasSettings : StudySettings
{
    [Setting("The true autoregressive root.", Above = -1, Below = 1)]
    public double Rho { get; init; } = 0.9;

    [Setting("Observations in each sample.", AtLeast = 10, AtMost = 1_000_000)]
    public int SampleSize { get; init; } = 100;
}

internal sealed class RootBias : Study<RootBiasSettings>
{
    public override string Name => "my.root-bias";

    public override string Description => "The bias of least squares in y(t) = rho y(t-1) + e(t).";

    protected override IReadOnlyList<Quantity> Quantities(RootBiasSettings settings) => [new("ols", "rho", Outputs.EstimateAndError)];

    protected override Plan<Experiment> Prepare(RootBiasSettings settings, long seed) => Plan.Done(new Experiment
    {
        Truth = new Dictionary<string, double> { ["rho"] = settings.Rho },
        BlockSize = 500,
        CreateKernel = () =>
        {
            var y = new double[settings.SampleSize + 1];
            return (replication, _) =>
            {
                // The shocks depend on the replication's number alone, so any worker draws the same ones.
                new RandomStream(seed, RandomPurpose.Data, replication.Number).FillNormal(y);
                y[0] /= Math.Sqrt(1 - (settings.Rho * settings.Rho));
                var (xx, xy, yy) = (0.0, 0.0, 0.0);
                for (var t = 1; t < y.Length; t++)
                {
                    y[t] += settings.Rho * y[t - 1];
                    (xx, xy, yy) = (xx + (y[t - 1] * y[t - 1]), xy + (y[t - 1] * y[t]), yy + (y[t] * y[t]));
                }

                var variance = (yy - (xy * xy / xx)) / (settings.SampleSize - 1);
                replication.Estimate(quantity: 0, xy / xx, standardError: Math.Sqrt(variance / xx));
            };
        },
    });
}

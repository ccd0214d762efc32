using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Growth.Estimation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Growth;

internal sealed record GrowthStudySettings : StudySettings
{
    [Setting("The number of periods in each sample, T.", AtLeast = GrowthSample.MinSize, AtMost = GrowthSample.MaxSize)]
    public int SampleSize { get; init; } = 1000;

    [Setting("The economy to simulate. The fit knows rho with one sector, and alpha, a and delta with two.")]
    public GrowthModelSettings Truth { get; init; } = new();

    [Setting("How each sample is fitted.")]
    public GrowthEstimationSettings Fit { get; init; } = new();
}

/// <summary>How a study fits each sample.</summary>
internal sealed record GrowthEstimationSettings
{
    [Setting(GrowthFitSettings.StartsDescription, AtLeast = 1, AtMost = 1000)]
    public int Starts { get; init; } = GrowthFitSettings.DefaultStarts;

    [Setting("The confidence level of intervals.", AtLeast = 0.5, Below = 1)]
    public double Level { get; init; } = 0.95;

    [Setting(GrowthFitSettings.DrawsDescription, AtLeast = 0, AtMost = 1_000_000)]
    [Added]
    public int Draws { get; init; }
}

/// <summary>A Monte Carlo study of <see cref="GrowthFit"/>.</summary>
internal sealed class GrowthStudy : Study<GrowthStudySettings>
{
    public override string Name => "growth.monte-carlo";

    public override string Description => "Measure the growth models' estimator on simulated economies.";

    protected override void Validate(GrowthStudySettings settings)
    {
        SettingChecks.RefuseExtremeTrend("nu", Economy.Of(settings.Truth, prefix: "truth.").Settings.Nu, settings.SampleSize);
        if (settings.Fit.Draws > 0)
            SettingChecks.RequireDraws(settings.Fit.Draws, "fit.draws", settings.Fit.Level, Tail.TwoSided);
    }

    protected override IReadOnlyList<Quantity> Quantities(GrowthStudySettings settings)
    {
        var outputs = Outputs.EstimateAndError | (settings.Fit.Draws > 0 ? Outputs.Interval : Outputs.None);
        var names = GrowthRegression.Names(settings.Truth.Model);
        return [.. names.Select(name => new Quantity("one-step", name, outputs))];
    }

    protected override Plan<Experiment> Prepare(GrowthStudySettings settings, long seed)
    {
        var economy = Economy.Of(settings.Truth);
        return Policy.Of(economy).Select(policy => new Experiment
        {
            CreateKernel = () => (replication, cancellation) =>
            {
                var stream = JobSeed.Stream(seed, RandomPurpose.Data, replication.Number);
                if (GrowthSample.Simulate(economy, policy, settings.SampleSize, stream) is { } sample)
                    Estimate(sample, economy.Regression(sample), settings.Fit, seed, replication, cancellation);
                else
                    replication.FailAll(GrowthSample.LeftTheGrid);
            },
            Truth = GrowthRegression.Names(settings.Truth.Model).Zip(economy.Truth(policy)).ToDictionary(),
            Level = settings.Fit.Level,
            BlockSize = Math.Max(1, 10_000 / settings.SampleSize / (settings.Fit.Starts + settings.Fit.Draws)),
            Findings = [$"{economy.Description} Samples have {settings.SampleSize:N0} periods."],
            Values = new OrderedDictionary<string, Datum> { ["euler_error"] = policy.EulerError },
            Warnings = [.. policy.Warnings, .. Warnings(economy)],
        });
    }

    private static void Estimate(
        GrowthSample sample, GrowthRegression regression, GrowthEstimationSettings settings, long seed,
        Replication replication, CancellationToken cancellation)
    {
        if (replication.WantsSample)
            replication.Sample = sample.Describe();
        if (regression.Minimise(settings.Starts, cancellation) is not { } point)
        {
            replication.FailAll("no convergence");
            return;
        }

        var fit = regression.Describe(point);
        for (var i = 0; i < fit.Values.Length; i++)
            replication.Estimate(i, fit.Values[i], fit.Errors[i]);
        if (double.IsNaN(fit.Errors[0]))
        {
            replication.FailAll("not identified");
        }
        else if (settings.Draws > 0)
        {
            var request = new BootstrapRequest(settings.Draws, settings.Level, seed, replication.Number);
            foreach (var (i, interval) in regression.Intervals(fit, request).RunInline(cancellation).Index())
                replication.Interval(i, interval.Lower.Value, interval.Upper.Value);
        }
    }

    private static IEnumerable<ResultWarning> Warnings(Economy economy)
    {
        if (economy is OneSectorEconomy { Rho: 1 })
        {
            yield return new(
                "exact-fit",
                "With ρ = 1 the Euler equation has no error term, so standard errors, coverage and rejection rates "
                + "measure only rounding.");
        }
        else if (economy.Settings.Shocks == ShockDraws.Continuous)
            yield return new("shocks-differ-from-solver", "The model is solved on ten nodes and simulated with continuous shocks, which biases β at any T.");
    }
}

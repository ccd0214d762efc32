using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Storage.Estimation;

namespace ClusterEstimation.Methods.Storage;

/// <summary>The Monte Carlo study of Bobenrieth, Bobenrieth, Villegas and Wright (2022), section 7, for any market.</summary>
internal sealed class StorageStudy : Study<StorageStudySettings>
{
    private const string NoTrend = "no_trend";

    public override string Name => "storage.monte-carlo";

    public override string Description => "Measure the storage model's estimators on simulated prices.";

    protected override void Validate(StorageStudySettings settings)
    {
        SettingChecks.RefuseExtremeTrend("lambda", new StorageMarket(settings.Truth, prefix: "truth.").Settings.Lambda, settings.SampleSize);
        settings.Fit.Validate(prefix: "fit.");
        SettingChecks.RequireDistinct(settings.Estimators, "estimators", mayBeEmpty: false);
        var hasBootstrap = settings.Fit.Draws > 0 && settings.Estimators.Contains(StorageEstimator.OneStep);
        if (settings.Fit.Interval == StorageInterval.Widened && !hasBootstrap)
            throw new SettingException("fit.interval", "needs the one-step estimator, and fit.draws above 0.");
    }

    protected override IReadOnlyList<Quantity> Quantities(StorageStudySettings settings) =>
    [
        .. from estimator in settings.Estimators
           let isTested = estimator == StorageEstimator.OneStep && settings.Fit.HasTrendTest
           from parameter in isTested ? [.. StorageEstimate.Names, NoTrend] : StorageEstimate.Names
           let name = (estimator, parameter) is (StorageEstimator.LogLinear, "gamma") ? "exp_v" : parameter
           select new Quantity(ChoiceType.Word(estimator), name, estimator switch
           {
               StorageEstimator.LogLinear => Outputs.Estimate,
               StorageEstimator.TwoStep when parameter == "lambda" => Outputs.Estimate,
               StorageEstimator.OneStep when parameter == NoTrend => Outputs.PValue,
               StorageEstimator.OneStep when settings.Fit.Draws > 0 => Outputs.EstimateAndError | Outputs.Interval,
               _ => Outputs.EstimateAndError,
           }),
    ];

    protected override Plan<Experiment> Prepare(StorageStudySettings settings, long seed)
    {
        var (market, size) = (new StorageMarket(settings.Truth), settings.SampleSize);
        int? stride = settings.Sampling == Sampling.Rolling ? settings.Stride ?? (size / 2) : null;
        var samples = stride is null ? "are independent" : $"are windows on one path, {stride:N0} apart";
        return Policy.Of(market).Select(policy => new Experiment
        {
            CreateKernel = () => new StorageReplicator(settings, market, policy, stride, seed).Run,
            Truth = new Dictionary<string, double> { ["lambda"] = settings.Truth.Lambda, ["p_star"] = policy.Threshold, ["gamma"] = market.Gamma },
            Level = settings.Fit.Level,
            BlockSize = Math.Max(1, 10_000 / size / (1 + settings.Fit.Draws)),
            Overlap = stride is { } step ? (size + step - 1) / step : 1,
            Findings = [$"{market.Description} The threshold p* is {policy.Threshold:G7}. Samples of {size:N0} prices {samples}."],
            Values = new OrderedDictionary<string, Datum> { ["euler_error"] = policy.EulerError },
            Warnings = [.. policy.Warnings, .. Warnings(settings)],
        });
    }

    private static IEnumerable<ResultWarning> Warnings(StorageStudySettings settings)
    {
        if (settings.Estimators.Contains(StorageEstimator.TwoStep))
            yield return StorageFitResult.TwoStepErrors;
        if (settings.Estimators.Contains(StorageEstimator.NelderMead))
            yield return new("started-from-truth",
                "nelder-mead starts from the true values and stops at a local minimum, so it looks better than it would on data.");
        if (settings.Sampling == Sampling.Rolling)
        {
            yield return new(
                "windows-share-stocks",
                "Monte Carlo standard errors can be too small where stock-outs are rare, because stocks link even " +
                "windows that share no row, until the next stock-out. Independent samples have no such fault.");
        }

        if (settings.Stride is not null && settings.Sampling != Sampling.Rolling)
            yield return new("unused-setting", "stride has no effect on independent samples. For windows, set 'sampling: rolling'.");
        if (settings.Fit.Draws > 0 && !settings.Estimators.Contains(StorageEstimator.OneStep))
            yield return new("unused-setting", "fit.draws has no effect: only the one-step estimator has bootstrap intervals.");
        if (settings.Truth.Shocks == ShockDraws.Continuous)
        {
            yield return new(
                "shocks-differ-from-solver",
                "The model is solved on ten nodes and simulated with continuous shocks, which biases γ at any sample " +
                "size (by about 0.0014 in design 1). The paper's tables do the same. To judge consistency, set " +
                "'truth.shocks: nodes'.");
        }
    }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Gmm;
using ClusterEstimation.Methods.Peso.Likelihood;
using ClusterEstimation.Methods.Peso.Model;

namespace ClusterEstimation.Methods.Peso;

/// <summary>How a study fits each sample.</summary>
internal sealed record PesoEstimationSettings : PesoOptions
{
    [Setting("The estimators, each run on the same samples.")]
    public IReadOnlyList<PesoEstimator> Estimator { get; init; } = [PesoEstimator.Linear, PesoEstimator.Polynomial, PesoEstimator.Optimal];

    [Added]
    [Setting("With instruments, whether to measure the Anderson-Rubin intervals that peso.fit reports.")]
    public bool AndersonRubin { get; init; }

    /// <summary>
    /// The parameters of maximum likelihood that a study reports: ν to c, and any other that is profiled.
    /// </summary>
    public int[] OfLikelihood => [.. Enumerable.Range(0, MlEstimate.C + 1).Union(MlEstimate.Profiled(this).Order())];
}

internal sealed record PesoStudySettings : StudySettings
{
    [Setting("The number of equations, T, as in the paper. A sample has two rows more.", AtLeast = PesoSample.MinRows - 2, AtMost = PesoSample.MaxRows - 2)]
    public int SampleSize { get; init; } = 100;

    [Setting("What to simulate.")]
    public PesoModelSettings Truth { get; init; } = new();

    [Setting("How each sample is fitted. With draws, it is tested too.")]
    public PesoEstimationSettings Fit { get; init; } = new() { Draws = 0 };

    public PesoEconomy Economy => new(Truth, SampleSize + 2, prefix: "truth.");
}

/// <summary>The Monte Carlo study of Saikkonen and Ripatti (1999), section 6, with maximum likelihood and the tests of δ = 0.</summary>
internal sealed class PesoStudy : Study<PesoStudySettings>
{
    public override string Name => "peso.monte-carlo";

    public override string Description => "Measure GMM, maximum likelihood and the tests for a peso problem on simulated samples.";

    protected override void Validate(PesoStudySettings settings)
    {
        var (fit, rows) = (settings.Fit, settings.Economy.Rows);
        fit.Validate(fit.Estimator, prefix: "fit.");
        SettingChecks.RequireDistinct(fit.Estimator, "fit.estimator", mayBeEmpty: true);
        if (fit.Estimator.Count == 0 && fit.Draws == 0)
            throw new SettingException("fit.estimator", "name at least one, unless fit.draws asks for the tests.");
        if (fit.AndersonRubin && fit.Estimator.All(estimator => estimator == PesoEstimator.Ml))
            throw new SettingException("fit.anderson_rubin", "needs an estimator with instruments.");
        if (rows < fit.FewestRows)
            throw new SettingException("sample_size", $"must be at least {fit.FewestRows - 2} with {fit.Lags} lags.");
        if (settings.Truth.SigmaEps == 0 && (fit.Estimator.Contains(PesoEstimator.Ml) || fit.Draws > 0))
            throw new SettingException("truth.sigma_eps", "must be above 0 for ml and the tests: without noise the likelihood has no maximum. Try 0.05.");
    }

    protected override IReadOnlyList<Quantity> Quantities(PesoStudySettings settings) =>
    [
        .. from estimator in settings.Fit.Estimator
           let isMl = estimator == PesoEstimator.Ml
           from parameter in isMl ? settings.Fit.OfLikelihood.Select(i => MlEstimate.Names[i]) : Coefficients.Names
           let isKnown = (parameter == "c" ? settings.Fit.C : parameter == "delta" ? settings.Fit.Delta : null) is not null
           let hasInterval = isMl
               ? settings.Fit.Profile.Any(profiled => ChoiceType.Word(profiled) == parameter)
               : settings.Fit.AndersonRubin
           let ofEstimated = Outputs.EstimateAndError | (hasInterval ? Outputs.Interval : 0)
           select new Quantity(ChoiceType.Word(estimator), parameter, isKnown ? Outputs.Estimate : ofEstimated),
        .. from test in (string[])(settings.Fit.Draws > 0 ? ["reset", "sup"] : []) select new Quantity(test, "no_shift", Outputs.PValue),
    ];

    protected override Plan<Experiment> Prepare(PesoStudySettings settings, long seed) => settings.Economy.Prepare().Select(economy =>
    {
        var (truth, fit) = (settings.Truth, settings.Fit);
        var isSlow = economy.IsSimulated || fit.Estimator.Contains(PesoEstimator.Ml) || fit.Estimator.Contains(PesoEstimator.EstimatedOptimal) || fit.Draws > 0;
        return new Experiment
        {
            CreateKernel = () => new PesoReplicator(fit, economy, seed).Run,
            Truth = fit.OfLikelihood.ToDictionary(i => MlEstimate.Names[i], i => TrueValues(truth)[i]),
            Level = fit.Level,
            BlockSize = isSlow || fit.AndersonRubin ? 1 : Math.Max(1, 100_000 / (economy.Rows + truth.BurnIn)),
            Findings = [$"Samples have {economy.Rows:N0} rows, with {economy.Description}"],
            Values = double.IsNaN(economy.Acceptance) ? [] : new OrderedDictionary<string, Datum> { ["acceptance"] = economy.Acceptance },
            Warnings = [.. Warnings(settings, economy)],
        };
    });

    /// <summary>In the order of <see cref="MlEstimate.Names"/>.</summary>
    private static double[] TrueValues(PesoModelSettings truth) =>
    [
        truth.Nu, truth.Alpha, truth.Beta, truth.Delta, truth.C, truth.Mu, truth.Phi[0], truth.Phi.ElementAtOrDefault(1),
        truth.SigmaEta, truth.SigmaEps, truth.Nu / (1 - truth.Alpha), truth.Phi.ElementAtOrDefault(2),
        truth.Phi.ElementAtOrDefault(3),
    ];

    private static IEnumerable<ResultWarning> Warnings(PesoStudySettings settings, PesoEconomy economy)
    {
        var estimators = settings.Fit.Estimator;
        if (settings.Truth.Delta > 0 && estimators.Any(estimator => estimator != PesoEstimator.Ml))
            yield return new("gmm-inconsistent", "With δ > 0, GMM is inconsistent: its bias does not go away as the sample grows.");
        if (!settings.Fit.Restrict && estimators.Any(estimator => estimator is not (PesoEstimator.Ml or PesoEstimator.Polynomial)))
        {
            yield return new(
                "no-moments",
                "An estimator with a single extra instrument has no mean or variance, so its bias, sd and rmse do not "
                + "settle. Compare medians and median absolute errors.");
        }

        if (economy.HasSimulationError)
            yield return new("simulated-expectations", "Simulated futures leave noise in y, which peso.simulate measures. Raise truth.paths to lessen it.");
        if (settings.Truth.Delta == 0 && settings.Truth.Phi.Skip(1).All(phi => phi == 0) && estimators.Count > 0)
        {
            yield return new(
                "alpha-not-identified",
                "With δ = 0 and a single lag, α and β are not identified, whatever the standard errors say: y depends "
                + "on x alone.");
        }

        if (settings.Truth.Delta == 0 && estimators.Contains(PesoEstimator.Ml))
        {
            yield return new(
                "c-not-identified",
                "With δ = 0, ignore ml's results for c and δ: c plays no part in y, and δ is outside the range that ml "
                + "searches.");
        }
    }
}

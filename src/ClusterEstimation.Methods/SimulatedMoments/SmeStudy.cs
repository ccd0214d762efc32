using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Sets;
using ClusterEstimation.Methods.SimulatedMoments.Targets;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>How a study fits each sample. Unlike one fit, it has a ratio of 10 and searches from the start alone unless told otherwise.</summary>
internal sealed record SmeStudyFit : SmeOptions
{
    /// <summary>Sets the defaults that differ.</summary>
    public SmeStudyFit() => (Ratio, Points) = (10, 0);

    [Setting("The model to fit, if it is not the true one.", Example = "ar1")]
    public MarkovModel? Model { get; init; }

    [Setting("Also measure how often sme.confidence-set holds the true values of some parameters.")]
    [Added]
    public StudySet? Set { get; init; }
}

internal sealed record StudySet : ISetOptions
{
    [Setting("The free parameters that the set is over.", Example = "[rho]")]
    public required Axes Over { get; init; }

    [Setting(ISetOptions.TestDescription)]
    public SetTest Test { get; init; }

    [Setting(ISetOptions.OthersDescription)]
    public OtherParameters Others { get; init; }

    [Setting("The samples of the Monte Carlo test.", AtLeast = 1, AtMost = 100_000)]
    public int Draws { get; init; } = 199;
}

internal sealed record SmeStudySettings : StudySettings
{
    [Setting("The number of observations in each sample, or in a panel those of each unit.", AtLeast = 1, AtMost = FitDesign.MaxSampleSize)]
    public int SampleSize { get; init; } = 1000;

    [Setting(TrueModel.UnitsDescription, AtLeast = 1, AtMost = FitDesign.MaxSampleSize, Example = "500")]
    [Added]
    public int? Units { get; init; }

    [Setting("What to simulate.")]
    public SmeTruth Truth { get; init; } = new();

    [Setting("How to fit each sample.")]
    public SmeStudyFit Fit { get; init; } = new();
}

/// <summary>A Monte Carlo study of <see cref="SmeFit"/>, in which every replication has new data and new shocks.</summary>
internal sealed class SmeStudy : Study<SmeStudySettings>
{
    public override string Name => "sme.monte-carlo";

    public override string Description => "Measure the simulated moments estimator on samples from any model, the fitted one or another.";

    /// <summary>The first release gave wrong errors for parameters in very small units.</summary>
    internal override string? CorrectionOf(object settings) =>
        TruthOf((SmeStudySettings)settings).Process.ParameterValues.Values.Any(value => Math.Abs(value) is > 0 and < 1e-3)
            ? "steps in small units"
            : null;

    protected override void Validate(SmeStudySettings settings)
    {
        var design = DesignOf(settings);
        try
        {
            if (design.Conditions.IsPublished)
                throw new SettingException("fit.model", "a study computes each sample's moments, so they cannot be published ones. Write the statistics alone.");
            design.Validate(prefix: "fit.", sizeKey: "sample_size");
            SetOf(settings, design)?.Validate(fitPrefix: "fit.", sizeKey: "sample_size");
            EstimatorsOf(settings);
        }
        catch (SettingException error) when (error.Key == "fit.model" && settings.Fit.Model is null)
        {
            throw new SettingException("truth.model", error.Problem);
        }

        if (settings.Fit.Draws > 0)
            SettingChecks.RequireDraws(settings.Fit.Draws, "fit.draws", settings.Fit.Level, Tail.TwoSided);
    }

    protected override IReadOnlyList<Quantity> Quantities(SmeStudySettings settings) =>
        EstimatorsOf(settings).Quantities;

    protected override Plan<Experiment> Prepare(SmeStudySettings settings, long seed)
    {
        var design = DesignOf(settings);
        var truth = TruthOf(settings);
        var estimators = EstimatorsOf(settings);
        var trueValues = truth.Process.ParameterValues.Where(one => IsEstimated(design, one.Key)).ToDictionary();
        var simulation = design.IsSimulated ? $"τ = {design.Tau:G3}" : "known moments";

        IBatchKernel CreateKernel() => estimators.CreateKernel(truth.CreateSampler(seed), seed);
        var solved = Remarks.When(
            truth.Process.Implicit.Count > 0, "solution", _ => truth.Process.WhyUnsolved(truth.Process.Start) is null ? new() : throw truth.NoSample());
        return solved.Then(_ => truth.Check(seed)).Select(checks => new Experiment(CreateKernel, trueValues)
        {
            Level = settings.Fit.Level,
            BlockSize = QuickFit.Suits(design) && design.Steps < 1e5 ? 16 : 1,
            Findings =
            [
                $"Samples of {truth.Size} are drawn at {truth.Description}, "
                + $"and fitted with {simulation}.",
            ],
            Values = new OrderedDictionary<string, Datum>(checks.SolverValues)
            {
                ["rows"] = design.Rows,
                ["tau"] = design.Tau,
            },
            Warnings =
            [
                .. checks.SolverWarnings(),
                .. checks.Stability.Warnings(Math.Min(truth.Burn, design.Burn), "the true model"),
                .. design.Warnings(),
                .. Warnings(settings, design, truth),
            ],
        });
    }

    private static TrueModel TruthOf(SmeStudySettings settings) => new(settings.Truth, settings.Units, settings.SampleSize, "truth.");

    private static MarkovModel FittedModel(SmeStudySettings settings) => settings.Fit.Model ?? settings.Truth.Model;

    private static FitDesign DesignOf(SmeStudySettings settings) => FitDesign.Of(FittedModel(settings).Conditions, settings.Fit, ObservationsOf(settings));

    /// <summary>The samples' shape, with any gaps in the order of the fitted model's variables.</summary>
    private static Observations ObservationsOf(SmeStudySettings settings)
    {
        var simulated = TruthOf(settings).Observations;
        return simulated.Columns.Length == 0 ? simulated : simulated with { Columns = Array.ConvertAll(Columns(settings), i => simulated.Columns[i]) };
    }

    private static SetDesign? SetOf(SmeStudySettings settings, FitDesign design) => settings.Fit.Set is { } set
        ? new(design with { Options = design.Options with { Draws = set.Draws } }, ObservationsOf(settings), set, "fit.set.")
        : null;

    private static EstimatorSet<SampleList> EstimatorsOf(SmeStudySettings settings)
    {
        var (design, columns) = (DesignOf(settings), Columns(settings));
        if (SetOf(settings, design) is not { } set)
            return new(new SmeEstimator(design, columns));
        var values = TruthOf(settings).Process.ParameterValues;
        if (set.Names.FirstOrDefault(name => !values.ContainsKey(name)) is { } unknown)
            throw new SettingException("fit.set.over", $"the true model has no parameter '{unknown}', so there is no true value to test.");
        double[] truth = [.. design.Parameters.Select((one, i) => values.TryGetValue(one.Name, out var value) ? value : design.Start[i])];
        return new(new SmeEstimator(design, columns), new SetEstimator(set, columns, truth));
    }

    /// <summary>
    /// For each variable that the fit observes, the true model's of that name; or its only one, if each has just one.
    /// </summary>
    private static int[] Columns(SmeStudySettings settings)
    {
        var (simulated, observed) = (settings.Truth.Model.Conditions.Process.Observed, FittedModel(settings).Conditions.Process.Observed);
        if (observed.Count == 1 && simulated.Count == 1)
            return [0];
        if (observed.Except(simulated).FirstOrDefault() is { } missing)
        {
            throw new SettingException(
                "fit.model", $"it observes '{missing}', but the true model has only {string.Join(", ", simulated)}.");
        }

        return [.. observed.Select(name => simulated.ToList().IndexOf(name))];
    }

    private static bool IsEstimated(FitDesign design, string name) => design.Parameters.Any(free => free.Name == name);

    private static IEnumerable<ResultWarning> Warnings(SmeStudySettings settings, FitDesign design, TrueModel truth)
    {
        if (settings.Fit.Model is not null && !settings.Fit.Model.HasDynamicsOf(settings.Truth.Model))
        {
            yield return new(
                "models-differ",
                "The fitted model is not the true one, so bias and coverage compare parameters of the same name, which "
                + "need not mean the same thing.");
        }

        if (settings.Fit.Draws == 0 && BootstrapChoice.IsSmall(design, autocorrelation: 0))
        {
            yield return new(
                "small-sample",
                "The coverage here is that of estimate ± 1.96 standard errors, which is too narrow in samples this "
                + "short. sme.fit would report a bootstrap's intervals instead: set 'fit.draws: 199' to measure "
                + "those.");
        }

        var trueValues = truth.Process.ParameterValues;
        foreach (var (name, held) in design.Process.ParameterValues.Where(one => !IsEstimated(design, one.Key)))
        {
            if (trueValues.TryGetValue(name, out var value) && value != held)
                yield return new("fixed-values-differ", $"The fit holds {name} at {held}, but its true value is {value}.");
        }

        foreach (var (name, _, min, max) in design.Parameters)
        {
            if (trueValues.TryGetValue(name, out var value) && (value <= min || value >= max))
                yield return new("truth-outside-bounds", $"The true {name}, {value}, is not strictly inside the fit's bounds, {min} to {max}.");
        }
    }
}

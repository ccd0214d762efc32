using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Simulation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>How a study fits each sample. Unlike one fit, it has a ratio of 10 and searches from the start alone unless told otherwise.</summary>
internal sealed record SmeStudyFit : SmeOptions
{
    /// <summary>Sets the defaults that differ.</summary>
    public SmeStudyFit() => (Ratio, Points) = (10, 0);

    [Setting("The model to fit, if it is not the true one.", Example = "ar1")]
    public MarkovModel? Model { get; init; }
}

internal sealed record SmeStudySettings : StudySettings
{
    [Setting("The number of observations in each sample.", AtLeast = 2, AtMost = FitDesign.MaxSampleSize)]
    public int SampleSize { get; init; } = 1000;

    [Setting("What to simulate.")]
    public SmeTruth Truth { get; init; } = new();

    [Setting("How to fit each sample.")]
    public SmeStudyFit Fit { get; init; } = new();
}

/// <summary>A Monte Carlo study of <see cref="SmeFit"/>, in which every replication has new data and new shocks.</summary>
internal sealed class SmeStudy : Study<SmeStudySettings>
{
    private const string EstimatorName = "sme";

    /// <summary>No parameter can have this name.</summary>
    private const string Test = "j-test";

    public override string Name => "sme.monte-carlo";

    public override string Description => "Measure the simulated moments estimator on samples from any model, the fitted one or another.";

    protected override void Validate(SmeStudySettings settings)
    {
        var design = DesignOf(settings);
        Columns(design, new TrueModel(settings.Truth, settings.SampleSize, "truth."));
        try
        {
            design.Validate(prefix: "fit.", sizeKey: "sample_size");
        }
        catch (SettingException error) when (error.Key == "fit.model" && settings.Fit.Model is null)
        {
            throw new SettingException("truth.model", error.Problem);
        }

        if (settings.Fit.Draws > 0)
            SettingChecks.RequireDraws(settings.Fit.Draws, "fit.draws", settings.Fit.Level, Tail.TwoSided);
    }

    protected override IReadOnlyList<Quantity> Quantities(SmeStudySettings settings)
    {
        var (model, outputs) = (DesignOf(settings).Model, Outputs.EstimateAndError | (settings.Fit.Draws > 0 ? Outputs.Interval : Outputs.None));
        Quantity[] test = model.Moments.Count > model.Parameters.Count ? [new(EstimatorName, Test, Outputs.PValue)] : [];
        return [.. model.Parameters.Select(parameter => new Quantity(EstimatorName, parameter.Name, outputs)), .. test];
    }

    protected override Plan<Experiment> Prepare(SmeStudySettings settings, long seed)
    {
        var (design, truth) = (DesignOf(settings), new TrueModel(settings.Truth, settings.SampleSize, "truth."));
        var simulation = design.IsSimulated ? $"τ = {design.Tau:G3}" : "known moments";
        return truth.Check(seed).Select(checks => new Experiment
        {
            CreateKernel = () => CreateKernel(design, truth, seed),
            Truth = truth.Model.ParameterValues.Where(one => design.Model.Parameters.Any(parameter => parameter.Name == one.Key)).ToDictionary(),
            Level = settings.Fit.Level,
            Findings = [$"Samples of {settings.SampleSize:N0} observations are drawn at {truth.Description}, and fitted with {simulation}."],
            Values = new OrderedDictionary<string, Datum>(checks.Solver.Values) { ["rows"] = design.Rows, ["tau"] = design.Tau },
            Warnings =
            [
                .. checks.Solver.Warnings, .. checks.Stability.Warnings(Math.Min(truth.Burn, design.Burn), "the true model"), .. design.Warnings(),
                .. Warnings(settings, design, truth),
            ],
        });
    }

    private static FitDesign DesignOf(SmeStudySettings settings) =>
        new((settings.Fit.Model ?? settings.Truth.Model).Checked, settings.Fit, settings.SampleSize);

    /// <summary>For each variable that the fit observes, the true model's of that name; or its only one, if each has just one.</summary>
    private static int[] Columns(FitDesign design, TrueModel truth) => design.Model.ObservedCount == 1 && truth.Model.ObservedCount == 1 ? [0] :
    [
        .. design.Model.Observed.Select(name => truth.Model.Observed.ToList().IndexOf(name) is var column and >= 0
            ? column
            : throw new SettingException("fit.model", $"it observes '{name}', but the true model has only {string.Join(", ", truth.Model.Observed)}.")),
    ];

    private static StudyKernel CreateKernel(FitDesign design, TrueModel truth, long seed)
    {
        var (draw, fitter, columns) = (truth.CreateSampler(), new SampleFit(design), Columns(design, truth));
        var tools = design.Options.Draws > 0 ? ParametricBootstrap.Tools(design) : default;
        return (replication, cancellation) =>
        {
            if (draw(new RandomStream(seed, RandomPurpose.Data, replication.Number), cancellation) is not { } sample)
            {
                replication.FailAll(SampleFit.NoSample);
                return;
            }

            if (replication.WantsSample)
                replication.Sample = truth.Describe(sample);
            var shocks = new RandomStream(seed, RandomPurpose.Shocks, replication.Number);
            var (fit, cause) = fitter.Run(Array.ConvertAll(columns, column => sample[column]), shocks, start: null, cancellation);
            if (cause is not null)
                replication.FailAll(cause);
            if (fit is var (estimate, inference))
            {
                var bootstrap = design.Options.Draws > 0 && cause is null ? ParametricBootstrap.Run(design, estimate, inference, shocks, () => tools) : null;
                Report(replication, estimate, cause is null ? inference : null, bootstrap?.RunInline(cancellation));
            }
        };
    }

    private static void Report(Replication replication, Estimate estimate, Inference? inference, ParametricBootstrap? bootstrap)
    {
        foreach (var (i, value) in estimate.Point.Index())
        {
            replication.Estimate(i, value, inference?.Errors[i] ?? double.NaN);
            if (bootstrap?.Interval(i) is var (lower, upper))
                replication.Interval(i, lower, upper);
        }

        if (inference is { Freedom: > 0 })
            replication.PValue(estimate.Point.Length, bootstrap?.PValue ?? inference.PValue);
    }

    private static IEnumerable<ResultWarning> Warnings(SmeStudySettings settings, FitDesign design, TrueModel truth)
    {
        if (settings.Fit.Model is not null && !settings.Fit.Model.HasDynamicsOf(settings.Truth.Model))
        {
            yield return new(
                "models-differ",
                "The fitted model is not the true one. Bias and coverage compare parameters of the same name, which need not mean the same thing.");
        }

        var held = design.Model.ParameterValues.Where(one => design.Model.Parameters.All(parameter => parameter.Name != one.Key));
        foreach (var (name, value) in held.Where(one => truth.Model.ParameterValues.GetValueOrDefault(one.Key, one.Value) != one.Value))
            yield return new("fixed-values-differ", $"The fit holds {name} at {value}, but its true value is {truth.Model.ParameterValues[name]}.");
        foreach (var (name, _, min, max) in design.Model.Parameters)
        {
            if (truth.Model.ParameterValues.TryGetValue(name, out var value) && (value <= min || value >= max))
                yield return new("truth-outside-bounds", $"The true {name}, {value}, is not strictly inside the fit's bounds, {min} to {max}.");
        }
    }
}

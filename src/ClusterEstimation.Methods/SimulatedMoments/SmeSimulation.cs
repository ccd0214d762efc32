using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Reporting;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>A model with a value for every parameter.</summary>
internal record SmeTruth : INamesItsData
{
    [Setting("The model to simulate. 'clest new sme.simulate --model NAME' writes a built-in one out.")]
    public MarkovModel Model { get; init; } = MarkovModel.BuiltIn("ar1");

    [Setting("Values of parameters, free or fixed. The others take the model's start or value.", Example = "{rho: 0.9}")]
    public IReadOnlyDictionary<string, double>? Parameters { get; init; }

    [Setting("Periods discarded before the sample, in place of the model's burn.", AtLeast = 0, AtMost = ModelLimits.Burn, Example = "1000")]
    public int? Burn { get; init; }

    [Setting("The regressors that the model lists under 'given'. Every sample then has their rows, units and dates.")]
    [Added]
    public IReadOnlyDictionary<string, Series>? Data { get; init; }

    IReadOnlyList<string> INamesItsData.Roles => [.. Model.Conditions.Process.Observed.TakeLast(Model.Conditions.Process.Given.Count)];
}

internal sealed record SmeSimulationSettings : SmeTruth
{
    [Setting("The number of observations, or in a panel those of each unit.", AtLeast = 1, AtMost = FitDesign.MaxSampleSize)]
    public int SampleSize { get; init; } = 1000;

    [Setting(TrueModel.UnitsDescription, AtLeast = 1, AtMost = FitDesign.MaxSampleSize, Example = "500")]
    [Added]
    public int? Units { get; init; }
}

/// <summary>Simulates the observed variables of a model in the model language.</summary>
internal sealed class SmeSimulation : Method<SmeSimulationSettings>
{
    private const int MostFigures = 6;

    public override string Name => "sme.simulate";

    public override string Description => "Simulate a Markov model, built in or written as equations.";

    internal override TableSize LongestTable(SmeSimulationSettings settings) => TruthOf(settings) is var truth
        ? new(truth.Observations.Layout.Rows, truth.Process.ObservedCount + (truth.Observations.IsPanel ? 2 : 1), "sample_size")
        : default;

    protected override void Validate(SmeSimulationSettings settings) => TruthOf(settings);

    protected override Plan<Result> CreatePlan(SmeSimulationSettings settings, long seed)
    {
        var truth = TruthOf(settings);
        var (layout, isPanel) = (truth.Observations.Layout, truth.Observations.IsPanel);
        double[] Simulate(CancellationToken cancellation)
        {
            using var sampler = truth.CreateSampler(seed);
            var sample = sampler.Draw(firstReplication: 0, count: 1, cancellation)[0] ?? throw truth.NoSample();
            return [.. sample.Columns.SelectMany(column => column)];
        }

        return
            from numbers in Plan.Once("sample", Simulate)
            from checks in truth.Check(seed)
            from solution in SolutionReport.Of(truth.Process, truth.Process.Start)
            let sample = new Sample(truth.Process.Observed, [.. numbers.Chunk(layout.Rows)]) { Panel = isPanel ? layout : null }.Describe()
            select new Result
            {
                Findings = [$"The table 'sample' has {truth.Size} of {string.Join(", ", truth.Process.Observed)}, at " +
                    $"{truth.Description}."],
                Values = new OrderedDictionary<string, Datum>(checks.SolverValues) { ["n"] = sample.RowCount },
                Tables = [sample],
                Figures =
                [
                    .. truth.Process.Observed.Take(isPanel ? 0 : MostFigures).Select((name, i) => new LineFigure
                    {
                        Name = i == 0 ? "sample" : $"sample_{i + 1}", Caption = $"The simulated {name}.", Table = sample.Name,
                            X = new(sample.Columns[0], "Period"),
                        YLabel = name, Lines = [new(name, name)],
                    }),
                ],
                Warnings = [.. checks.SolverWarnings(), .. checks.Stability.Warnings(truth.Burn, "the model")],
            }.With(solution);
    }

    private static TrueModel TruthOf(SmeSimulationSettings settings) => new(settings, settings.Units, settings.SampleSize, prefix: "");
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>A model with a value for every parameter.</summary>
internal record SmeTruth
{
    [Setting("The model to simulate. 'clest new sme.simulate --model NAME' writes a built-in one out.")]
    public MarkovModel Model { get; init; } = MarkovModel.BuiltIn("ar1");

    [Setting("Values of parameters, free or fixed. The others take the model's start or value.", Example = "{rho: 0.9}")]
    public IReadOnlyDictionary<string, double>? Parameters { get; init; }

    [Setting("Periods discarded before the sample, in place of the model's burn.", AtLeast = 0, AtMost = ModelLimits.Burn, Example = "1000")]
    public int? Burn { get; init; }
}

internal sealed record SmeSimulationSettings : SmeTruth
{
    [Setting("The number of observations.", AtLeast = 1, AtMost = FitDesign.MaxSampleSize)]
    public int SampleSize { get; init; } = 1000;
}

/// <summary>Simulates the observed variables of a model in the model language.</summary>
internal sealed class SmeSimulation : Method<SmeSimulationSettings>
{
    private const int MostFigures = 6;

    public override string Name => "sme.simulate";

    public override string Description => "Simulate a Markov model, built in or written as equations.";

    internal override TableSize LongestTable(SmeSimulationSettings settings) =>
        new(settings.SampleSize, 1 +
            new TrueModel(settings, settings.SampleSize, prefix: "").Process.Observed.Count, "sample_size");

    protected override void Validate(SmeSimulationSettings settings) => _ = new TrueModel(settings, settings.SampleSize, prefix: "");

    protected override Plan<Result> CreatePlan(SmeSimulationSettings settings, long seed)
    {
        var truth = new TrueModel(settings, settings.SampleSize, prefix: "");
        double[] Simulate(CancellationToken cancellation)
        {
            using var sampler = truth.CreateSampler(seed);
            var sample = sampler.Draw(firstReplication: 0, count: 1, cancellation)[0] ?? throw NoSample(truth);
            return [.. sample.Columns.SelectMany(column => column)];
        }

        return
            from numbers in Plan.Once("sample", Simulate)
            from checks in truth.Check(seed)
            let sample = new Sample(truth.Process.Observed, [.. numbers.Chunk(settings.SampleSize)]).Describe()
            select new Result
            {
                Findings = [$"The table 'sample' has {settings.SampleSize:N0} observations of {string.Join(", ", truth.Process.Observed)}, at " +
                    $"{truth.Description}."],
                Values = new OrderedDictionary<string, Datum>(checks.SolverValues) { ["n"] = settings.SampleSize },
                Tables = [sample],
                Figures =
                [
                    .. truth.Process.Observed.Take(MostFigures).Select((name, i) => new LineFigure
                    {
                        Name = i == 0 ? "sample" : $"sample_{i + 1}", Caption = $"The simulated {name}.", Table = sample.Name,
                            X = new(sample.Columns[0], "Period"),
                        YLabel = name, Lines = [new(name, name)],
                    }),
                ],
                Warnings = [.. checks.SolverWarnings(), .. checks.Stability.Warnings(truth.Burn, "the model")],
            };
    }

    private static JobFailedException NoSample(TrueModel truth) => new(
        $"There is no sample at {truth.Description}. "
        + $"The simulation explodes{(truth.Process.Solver is null ? "" : ", the solver fails")}, "
        + "or a logarithm, root or quotient does not exist. Check the parameters, and 'initial', which is 0 unless it is set.");
}

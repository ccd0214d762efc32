using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Methods.Peso.Reporting;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Peso;

internal sealed record PesoSimulationSettings : PesoModelSettings
{
    [Setting("The number of rows.", AtLeast = 2, AtMost = PesoSample.MaxRows)]
    public int SampleSize { get; init; } = 100;
}

/// <summary>A price and its fundamental, in a period without the shift that agents fear: Saikkonen and Ripatti (1999), Figures 1 and 2.</summary>
internal sealed class PesoSimulation : Method<PesoSimulationSettings>
{
    public override string Name => "peso.simulate";

    public override string Description => "Simulate a price that allows for a shift in its fundamental which never comes.";

    internal override TableSize LongestTable(PesoSimulationSettings settings) =>
        new(settings.SampleSize, Columns: 4, "sample_size");

    protected override void Validate(PesoSimulationSettings settings) => _ = new PesoEconomy(settings, settings.SampleSize);

    protected override Plan<Result> CreatePlan(PesoSimulationSettings settings, long seed) =>
        from economy in new PesoEconomy(settings, settings.SampleSize).Prepare()
        from numbers in Plan.Once("sample", cancellation => Draw(economy, seed, cancellation))
        let process = economy.Process
        select ShiftProbabilities.AddTo(Describe(economy, numbers), process, [.. process.Phi.Select(_ => process.Mean)], "its mean", seed);

    /// <summary>The simulation error, and then the rows.</summary>
    private static double[] Draw(PesoEconomy economy, long seed, CancellationToken cancellation)
    {
        var sample = new PesoSample(economy);
        return sample.Draw(JobSeed.Stream(seed, RandomPurpose.Data), cancellation)
            ? [sample.SimulationError, .. sample.Tabulate().Rows().SelectMany(row => row.Select(datum => datum.Number!.Value))]
            : throw new JobFailedException($"There is no sample: {PesoSample.NoPath}. Raise the ceiling, or with one or two lags use the h-transform.");
    }

    private static Result Describe(PesoEconomy economy, double[] numbers)
    {
        var sample = new Table("sample", "t", "y", "x", "premium");
        foreach (var row in numbers[1..].Chunk(4))
            sample.Add((long)row[0], row[1], row[2], row[3]);
        var values = new OrderedDictionary<string, Datum> { ["n"] = economy.Rows, ["y_mc_se"] = numbers[0] };
        if (!double.IsNaN(economy.Acceptance))
            values["acceptance"] = economy.Acceptance;
        return new Result
        {
            Findings = [$"The table 'sample' has {economy.Rows:N0} rows, with {economy.Description}"],
            Values = values,
            Tables = [sample],
            Figures =
            [
                new LineFigure
                {
                    Name = "fundamental", Table = sample.Name, X = new("t", "t"), YLabel = "x", Lines = [new("x", "x")], Reference = economy.Process.C,
                    Caption = "The fundamental. The horizontal line is the threshold.",
                },
                new LineFigure
                {
                    Name = "price", Table = sample.Name, X = new("t", "t"), YLabel = "y", Lines = [new("y", "y"), new("premium", "Peso premium")],
                    Caption = "The price, and the part of it that is due to the feared shift.",
                },
            ],
            Warnings = numbers[0] > 0
                ? [new("simulated-expectations", $"Simulated futures leave an error of about {numbers[0]:G2} in each y. Raise paths to lessen it.")]
                : [],
        };
    }
}

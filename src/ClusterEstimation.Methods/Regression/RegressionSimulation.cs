using System.Runtime.InteropServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Methods.Regression.Simulating;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression;

internal sealed record RegressionSimulationSettings : PanelTruth
{
    [Setting(TrueProcess.UnitsDescription, AtLeast = 1, AtMost = TrueProcess.MostRows, Example = "10")]
    public int? Units { get; init; }

    [Setting(TrueProcess.SizesDescription, AtLeast = 1, AtMost = TrueProcess.MostRows)]
    public IReadOnlyList<int> SampleSize { get; init; } = [100];
}

/// <summary>Simulates one sample: that of the first replication of a study with the same model and seed.</summary>
internal sealed class RegressionSimulation : Method<RegressionSimulationSettings>
{
    private const long MostNumbers = 1 << 24;

    public override string Name => "regression.simulate";

    public override string Description => "Simulate a cross-section, a time series or a panel from your own equations.";

    internal override TableSize LongestTable(RegressionSimulationSettings settings) =>
        Read(settings).Plan is var plan ? new(plan.Rows, 2 + plan.Recorded.Length, "sample_size") : default;

    protected override void Validate(RegressionSimulationSettings settings) => Read(settings);

    protected override Plan<Result> CreatePlan(RegressionSimulationSettings settings, long seed)
    {
        var (process, plan, names) = Read(settings);
        double[] Simulate(CancellationToken cancellation)
        {
            var record = new PanelRunner<Lane64>(plan, seed).Run(0, new Workspace<Lane64> { Cancellation = cancellation });
            var numbers = new double[names.Length * record.Columns];
            for (var variable = 0; variable < names.Length; variable++)
                MemoryMarshal.Cast<Lane64, double>(record.Row(variable)).CopyTo(numbers.AsSpan(variable * record.Columns));
            return Array.FindIndex(numbers, number => !double.IsFinite(number)) is >= 0 and var bad
                ? throw new JobFailedException(
                    $"{names[bad / record.Columns]} is not finite in row {(bad % record.Columns) + 1:N0}. "
                    + "The simulation explodes, "
                    + "a logarithm, root or quotient does not exist, or a draw has a probability, "
                    + "mean or shape out of range.")
                : numbers;
        }

        return Plan.Once("sample", Simulate).Select(numbers =>
        {
            var record = new Workspace<Lane64>().Take(names.Length, (int)plan.Rows);
            for (var variable = 0; variable < names.Length; variable++)
            {
                MemoryMarshal.Cast<double, Lane64>(numbers.AsSpan(variable * record.Columns, record.Columns))
                    .CopyTo(record.Row(variable));
            }

            return new Result
            {
                Findings = [$"The table 'sample' has {Words.And(names)} for {process.Description}."],
                Values = new OrderedDictionary<string, Datum> { ["n"] = plan.Rows },
                Tables = [new RecordedPanel<Lane64>(plan, record).Describe(lane: 0, names, isNeeded: (_, _) => true)],
                Warnings = [.. process.Warnings(plan, seed)],
            };
        });
    }

    private static (TrueProcess Process, PanelPlan Plan, string[] Names) Read(RegressionSimulationSettings settings)
    {
        var process = new TrueProcess(settings, TrueProcess.ShapeOf(settings.Units, settings.SampleSize), "parameters");
        List<NamedColumn> observed = process.Observed;
        if (observed.Count == 0)
            throw new SettingException("model", "it has no shock and no equation, so there is nothing to simulate.");
        var plan = process.Plan([.. observed.Select(process.Variable)], new Window(0, 0));
        process.RefuseUnused();
        return plan.Rows * observed.Count <= MostNumbers
            ? (process, plan, [.. observed.Select(column => column.Name)])
            : throw new SettingException(
                "sample_size", $"a sample may hold at most {MostNumbers:N0} numbers. Use fewer rows, or list fewer variables under the model's 'observed'.");
    }
}

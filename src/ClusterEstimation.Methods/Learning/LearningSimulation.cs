using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Learning;

internal sealed record LearningSimulationSettings : LearningTruth
{
    [Setting(SizeDescription, AtLeast = MinSize, AtMost = MaxSize, Example = "300")]
    public int? SampleSize { get; init; }
}

/// <summary>A panel and its series from a design of Mayer and Massmann (2023), section 6.</summary>
internal sealed class LearningSimulation : Method<LearningSimulationSettings>
{
    public override string Name => "learning.simulate";

    public override string Description => "Simulate a panel of cohorts that learn from experience, and the series that they learn from.";

    internal override TableSize LongestTable(LearningSimulationSettings settings) =>
        new(SimulatedPanel.CellsOf(settings.Length(settings.SampleSize)), Columns: 3, "sample_size");

    protected override void Validate(LearningSimulationSettings settings) => settings.Length(settings.SampleSize);

    protected override Plan<Result> CreatePlan(LearningSimulationSettings settings, long seed)
    {
        var length = settings.Length(settings.SampleSize);
        var (shape, rule) = (SimulatedPanel.ShapeOf(length), SimulatedPanel.RuleOf(settings.Scenario));
        return Plan.Once("sample", _ =>
        {
            var drawn = new SimulatedPanel(settings, shape);
            drawn.Draw(PanelKernel.For(shape, rule), JobSeed.Stream(seed, RandomPurpose.Data));
            return [.. drawn.Y, .. drawn.X, .. drawn.Expectations];
        }).Select(numbers =>
        {
            var sample = new SimulatedPanel(settings, shape);
            numbers.AsSpan(0, sample.Y.Length).CopyTo(sample.Y);
            numbers.AsSpan(sample.Y.Length, sample.X.Length).CopyTo(sample.X);
            numbers.AsSpan(^shape.Count).CopyTo(sample.Expectations);
            return new Result
            {
                Findings =
                [
                    $"The tables 'panel' and 'series' are drawn from {SimulatedPanel.Describe(settings, length)}. To fit them, set 'plm: " +
                    $"{ChoiceType.Word(rule.Law)}' and 'lag: 1'.",
                ],
                Values = new OrderedDictionary<string, Datum> { ["n"] = shape.Count, ["periods"] = shape.Periods.Length, ["cohorts"] = shape.Births.Length },
                Tables = [sample.PanelTable("panel"), sample.SeriesTable()],
                Figures =
                [
                    new LineFigure
                    {
                        Name = "series", Caption = "The series that the cohorts learn about.", Table = "series", X = new("period", "Period"), YLabel = "y",
                        Lines = [new("y", "y")],
                    },
                ],
            };
        });
    }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles.Recursive;

namespace ClusterEstimation.Methods.Bubbles;

internal sealed record BubbleCriticalValuesSettings : GsadfOptions
{
    [Setting("The number of observations, T.", AtLeast = ObservedSeries.MinLength, AtMost = MaxLength)]
    public int SampleSize { get; init; } = 400;

    [Setting(
        "The walks' drift, in standard deviations of a step; by default 1/T.",
        AtLeast = -1000, AtMost = 1000, Example = "0.2")]
    [Added]
    public double? Drift { get; init; }
}

/// <summary>The Monte Carlo critical values of <see cref="BubbleGsadf"/>, which need no data.</summary>
internal sealed class BubbleCriticalValues : Method<BubbleCriticalValuesSettings>
{
    public override string Name => "bubbles.critical-values";

    public override string Description => "Critical values of ADF, SADF, GSADF and BSADF for any sample size, window and lag.";

    internal override TableSize LongestTable(BubbleCriticalValuesSettings settings) =>
        new(AdfNull.ShapeOf(settings, settings.SampleSize).Ends, Columns: 2, "sample_size");

    protected override void Validate(BubbleCriticalValuesSettings settings) => AdfNull.ShapeOf(settings, settings.SampleSize);

    protected override Plan<Result> CreatePlan(BubbleCriticalValuesSettings settings, long seed)
    {
        var shape = AdfNull.ShapeOf(settings, settings.SampleSize);
        var drift = settings.Drift is { } given ? $" The walks drift by {given} standard deviations a period." : "";
        return AdfNull.Simulate(settings, shape, NullWalk.Gaussian(shape.Length, settings.Drift), seed).Select(draws =>
        {
            var sequence = new Table("sequence", "t", "critical_value");
            for (var end = 0; end < shape.Ends; end++)
                sequence.Add(shape.FirstEnd + end + 1, draws.SequenceAt(end));
            return new Result
            {
                Findings =
                [
                    $"Critical values from {settings.Draws:N0} random walks of {shape.Length:N0} observations, in windows of at least " +
                    $"{shape.Window:N0} rows with lag {shape.Lag}. The table 'sequence' has those of BSADF.{drift}",
                ],
                Values = new OrderedDictionary<string, Datum> { ["n"] = shape.Length, ["window_rows"] = shape.Window },
                Tables = [draws.CriticalValues(), sequence],
                Figures =
                [
                    new LineFigure
                    {
                        Name = "sequence", Caption = $"The {Words.Percent(settings.Level)} critical value of BSADF at each date.", Table = sequence.Name,
                        X = new("t", "t"), YLabel = "Critical value", Lines = [new("critical_value", "Critical value")],
                    },
                ],
                Warnings = [.. draws.Warnings()],
            };
        });
    }
}

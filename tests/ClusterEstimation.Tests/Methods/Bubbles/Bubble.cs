using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Bubbles;

namespace ClusterEstimation.Tests.Methods.Bubbles;

/// <summary>Shorthand for the bubble tests.</summary>
internal static class Bubble
{
    public static Series Sample { get; } = new(Fixture.Rows("bubbles-sample.csv").Select(row => Fixture.Number(row[1])));

    public static Series Simulate(BubbleSimulationSettings settings, long seed) =>
        new(new BubbleSimulation().Run(settings, seed).Table("sample").Numbers("y"));

    public static Result Run(this BubbleConfidenceSetSettings settings, long seed = 1) => new BubbleConfidenceSet().Run(settings, seed);

    public static BubbleConfidenceSetSettings At(Series data, double phi, double lambda) => new() { Data = data, Phi = Grid.Of(phi), Lambda = Grid.Of(lambda) };

    public static double[] Numbers(this Table table, string column) => [.. table.Column(column).Select(datum => datum.Number!.Value)];

    public static double Cell(this Result result, string column) => result.Table("cells").Numbers(column).Single();

    public static double Value(this Result result, string name) => result.Values[name].Number!.Value;

    public static IEnumerable<string> Codes(this Result result) => result.Warnings.Select(warning => warning.Code);

    public static Datum Projection(this Result result, string parameter, string column) =>
        result.Table("projections").Column("parameter").Zip(result.Table("projections").Column(column)).Single(row => row.First.Text == parameter).Second;
}

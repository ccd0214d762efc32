using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>The right panel of the paper's Figure 1.</summary>
internal static class ShiftProbabilities
{
    private const int Horizon = 100, Paths = 10_000;

    public static Result AddTo(Result result, Fundamental process, double[] history, string start, long seed)
    {
        var futures = new Futures(Paths, JobSeed.Stream(seed, RandomPurpose.Shocks, channel: 1));
        double[] thresholds = [process.C, process.C - (process.Sigma / 2), process.C + (process.Sigma / 2)];
        var curves = Array.ConvertAll(thresholds, c => futures.Crossings(process with { C = c }, history, Horizon));
        var table = new Table("shift_probability", "horizon", "probability", "mc_se", "with_lower_c", "with_higher_c");
        foreach (var (step, p) in curves[0].Index())
            table.Add(step + 1, p, Significance.ErrorOfShare(p, Paths), curves[1][step], curves[2][step]);
        var figure = new LineFigure
        {
            Name = table.Name,
            Table = table.Name,
            X = new("horizon", "Periods ahead"),
            YLabel = "Probability",
            Lines = [.. ((string[])["probability", "with_lower_c", "with_higher_c"])
                .Zip(thresholds, (column, c) => new Plotted(column, $"c = {Words.Root(c, process.Sigma)}"))],
            Caption = $"The probability that x, from {start}, has reached the threshold by then; and with a threshold half a shock lower or higher.",
        };
        return result with { Tables = [.. result.Tables, table], Figures = [.. result.Figures, figure] };
    }
}

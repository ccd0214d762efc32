using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>A test of β = 0: the data's statistic on the grid, and then its bootstrap draws.</summary>
internal sealed record SupFTest(double[] Statistics)
{
    public double PValue => (double)Statistics.Count(statistic => statistic >= Statistics[0]) / Statistics.Length;

    public double Error => Significance.ErrorOfShare(PValue, Statistics.Length - 1);

    /// <param name="bootstrap">Which.</param>
    /// <param name="draws">B.</param>
    /// <param name="stream">The seed and the replication.</param>
    /// <param name="withGrid">Gives a kernel that has projected the grid.</param>
    public static Plan<SupFTest> Run(SupFBootstrap bootstrap, int draws, RandomStream stream, Func<CancellationToken, PanelKernel> withGrid)
    {
        const int Width = SignTiles.MostDraws;
        var isClustered = bootstrap == SupFBootstrap.ClusterWild;
        return Plan.Replications(isClustered ? "cluster bootstrap" : "wild bootstrap", (draws / Width) + 1, Width, blockSize: 1, () =>
        {
            PanelKernel? kernel = null;
            return (row, statistics, cancellation) =>
            {
                var first = stream with { Purpose = RandomPurpose.Bootstrap, Draw = row * Width, Channel = isClustered ? 1 : 0 };
                (kernel ??= withGrid(cancellation)).SupF(bootstrap, first, statistics[..(int)Math.Min(Width, draws + 1 - first.Draw)], cancellation);
                return null;
            };
        }).Select(rows => new SupFTest([.. Enumerable.Range(0, draws + 1).Select(draw => rows.Row(draw / Width)[draw % Width])]));
    }
}

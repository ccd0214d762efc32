using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>Ranks the clustered supF of the real series among those of placebos, on the same expectations.</summary>
/// <remarks>
/// Any series makes neighbouring cohorts forecast alike, so it fits whatever sets generations apart. Since the
/// expectations are never redrawn, this test holds however their errors depend on one another.
/// </remarks>
internal static class PlaceboTest
{
    // The bootstraps have 0 and 1.
    private const int Channel = 2;

    /// <param name="real">y, and x if the cohorts use it.</param>
    /// <param name="count">The placebos.</param>
    /// <param name="gammas">The grid.</param>
    /// <param name="stream">The seed and the replication.</param>
    /// <param name="loaded">Gives a kernel that has the expectations. It is left with a placebo as its series.</param>
    public static Plan<SupFTest> Run(
        double[][] real, int count, double[] gammas, RandomStream stream, Func<PanelKernel> loaded)
    {
        var first = stream with { Purpose = RandomPurpose.Bootstrap, Draw = 0, Channel = Channel };
        var placebos = new Lazy<PlaceboSeries>(() => new(real));
        ReplicationKernel CreateKernel()
        {
            var kernel = loaded();
            return (draw, statistic, cancellation) =>
            {
                var series = draw == 0 ? real : placebos.Value.Draw(first with { Draw = draw });
                kernel.LoadSeries(series[0], series.ElementAtOrDefault(1));
                var grid = kernel.ProjectGrid(gammas, [SupFBootstrap.ClusterWild], cancellation);
                kernel.SupF(SupFBootstrap.ClusterWild, first, statistic, cancellation);

                // A placebo that overflows must not count as fitting worse.
                if (!Array.TrueForAll(grid, one => double.IsFinite(one.Squares)) || double.IsNaN(statistic[0]))
                    statistic[0] = double.PositiveInfinity;
                return null;
            };
        }

        return Plan.Replications("placebos", count + 1, outputs: 1, blockSize: 1, CreateKernel)
            .Select(rows => new SupFTest([.. Enumerable.Range(0, count + 1).Select(draw => rows.Row(draw)[0])]));
    }
}

using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using CsCheck;

namespace ClusterEstimation.Tests.Jobs;

public class StageTests
{
    private static readonly Gen<int[]> UnitSizes = Gen.Int[1, 9].Array[1, 20];

    [Fact]
    public void A_grid_bootstrap_counts_each_draw_of_each_cell_once_however_it_is_cut() =>
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 50], Gen.Int[1, 40], Gen.Int[1, 60], UnitSizes).ForAll(drawn =>
        {
            var (cells, draws, blockCells, blockDraws, units) = drawn;
            var counts = RunInUnits(Compare(new(cells, draws), new(blockCells, blockDraws)), units);
            for (var cell = 0; cell < cells; cell++)
            {
                Assert.Equal((1.0 + Math.Max(draws - cell, 0)) / (draws + 1), counts.P(cell, Tail.Upper));
                Assert.Equal((1.0 + Math.Min(cell + 1, draws)) / (draws + 1), counts.P(cell, Tail.Lower));
            }
        });

    // With 99 draws, 1 − 0.9 is 0.09999999999999998 in binary, and a p-value of exactly 0.1 would wrongly exceed it.
    [Theory]
    [InlineData(Tail.TwoSided, 3, false)]
    [InlineData(Tail.TwoSided, 4, true)]
    [InlineData(Tail.Lower, 8, false)]
    [InlineData(Tail.Lower, 9, true)]
    [InlineData(Tail.Upper, 89, true)]
    [InlineData(Tail.Upper, 90, false)]
    public void A_p_value_equal_to_the_size_rejects(Tail tail, int cell, bool accepted) =>
        Assert.Equal(accepted, Compare(new(99, 99), new(99, 99)).RunInline().Accepts(cell, 0.9, tail));

    [Fact]
    public void A_draw_that_falls_on_neither_side_fails_the_job() =>
        Assert.Throws<JobFailedException>(() => Plan.GridBootstrap("nan", new(1, 5), new(1, 5), () => (_, above, _, _) => above[0] = 4).RunInline());

    [Fact]
    public void Replications_keep_their_order_and_count_their_failures() => Gen.Select(Gen.Int[1, 12], UnitSizes).ForAll(drawn =>
    {
        var plan = Plan.Replications("squares", 12, 2, drawn.Item1, () => (replication, outputs, _) =>
        {
            (outputs[0], outputs[1]) = (replication, replication * replication);
            return replication is 0 or 11 ? "no convergence" : null;
        });
        var results = RunInUnits(plan, drawn.Item2);

        // In R: x <- 1:10; mean(x); sd(x); quantile(x^2, 0.25).
        Assert.Equal([new(0, "no convergence"), new(11, "no convergence")], results.Failures);
        Assert.Equal((10, 5.5, 10.75, 0.3), (results.Succeeded, results.Mean(0), results.Quantile(1, 0.25), results.Rate(row => row[0] > 7)));
        Assert.Equal(3.02765035409749, results.StandardDeviation(0), 1e-13);
        Assert.Equal([4.0, 16], results.Row(4).ToArray());
    });

    [Fact]
    public void A_search_ranks_finite_points_and_breaks_ties_by_position() => UnitSizes.ForAll(units =>
    {
        double[] criterion = [3, double.NaN, 1, double.NegativeInfinity, 1, 2];
        var surface = RunInUnits(
            Plan.GridSearch("search", criterion.Length, 1, 2, () => (point, outputs, _) =>
            {
                outputs[0] = 10 * point;
                return criterion[point];
            }),
            units);
        Assert.Equal([2, 4, 5, 0], surface.Best(10));
        Assert.Equal(50, surface.Outputs(5)[0]);
    });

    /// <summary>The statistic of draw d is d, and the observed one of cell c is c.</summary>
    private static Plan<TailCounts> Compare(GridSize size, GridSize blockSize) => Plan.GridBootstrap("test", size, blockSize, () => (block, above, below, _) =>
    {
        for (var cell = 0; cell < block.Cells; cell++)
        {
            above[cell] = Enumerable.Range(block.FirstDraw, block.Draws).Count(draw => draw >= block.FirstCell + cell);
            below[cell] = Enumerable.Range(block.FirstDraw, block.Draws).Count(draw => draw <= block.FirstCell + cell);
        }
    });

    /// <summary>Runs a stage in units of the given sizes, restoring the reducer from its checkpoint after each.</summary>
    private static T RunInUnits<T>(Plan<T> plan, int[] sizes)
    {
        var stage = plan.Stage!;
        var reducer = stage.StartReducer();
        for (var (first, unit) = (0L, 0); first < stage.Blocks; unit++)
        {
            var count = Math.Min(sizes[unit % sizes.Length], stage.Blocks - first);
            reducer.Merge(stage.Run(first, count, default));
            var checkpoint = reducer.Save();
            (reducer = stage.StartReducer()).Merge(checkpoint);
            first += count;
        }

        return plan.After(reducer.Save()).Value;
    }
}

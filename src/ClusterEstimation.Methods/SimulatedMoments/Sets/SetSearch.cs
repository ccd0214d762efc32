using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>Where the set ends between two neighbouring cells.</summary>
/// <param name="Inside">The one that is in the set.</param>
/// <param name="Outside">The other.</param>
/// <param name="Axis">The parameter in which they differ.</param>
/// <param name="Value">Of that parameter.</param>
internal sealed record Edge(int Inside, int Outside, int Axis, double Value = double.NaN);

/// <param name="Grid">The values.</param>
/// <param name="Cells">Their tests.</param>
/// <param name="AtCentre">The test of the estimate, which need not be on it.</param>
/// <param name="Edges">Every crossing.</param>
internal sealed record TestedGrid(SetGrid Grid, Cell[] Cells, Cell AtCentre, Edge[] Edges);

/// <summary>Tests every cell, tries the rejected ones again from their neighbours, and bisects each crossing.</summary>
/// <param name="set">The test.</param>
/// <param name="grid">The values.</param>
/// <param name="createTest">For one thread.</param>
/// <param name="follow">Moves a point's other parameters as the fit's covariance says that they follow the set's.</param>
internal sealed class SetSearch(SetDesign set, SetGrid grid, Func<ICellTest> createTest, Func<double[], double[]> follow)
{
    private const int MostHalvings = 40;

    /// <summary>In a region, so many place an edge within a hundredth of a cell.</summary>
    private const int FewestHalvings = 6;

    private const double Precision = 1e-5;

    /// <param name="looksInDips">Whether a lone automatic axis may gain values.</param>
    public Plan<TestedGrid> Run(bool looksInDips = true) =>
        from first in Cells("cells", grid.Count + 1, FirstStarts)
        from cells in FromNeighbours(first[..^1])
        from more in looksInDips && set.Options.Over.All is [{ Grid: null }] ? InDips(cells) : Plan.Done<double[]>([])
        from tested in more.Length > 0
            ? new SetSearch(set, grid.With(more), createTest, follow).Run(looksInDips: false)
            : Refine(cells).Select(edges => new TestedGrid(grid, cells, first[^1], edges))
        select tested;

    /// <summary>
    /// Far from the estimate the cells are wide, and a whole piece of the set can lie between two. So each dip in the
    /// statistic is searched for a value that is accepted.
    /// </summary>
    private Plan<double[]> InDips(Cell[] cells)
    {
        int[] dips =
        [
            .. from cell in Enumerable.Range(1, Math.Max(0, cells.Length - 2))
               let around = cells[(cell - 1)..(cell + 2)]
               where !around.Any(one => one.IsInSet(set.Level))
                   && around[1].Statistic < 0.999 * Math.Min(around[0].Statistic, around[2].Statistic)
               select cell,
        ];
        GridSearchKernel CreateKernel()
        {
            ICellTest? test = null;
            return (item, _, cancellation) => Descend(test ??= createTest(), cells[(dips[item] - 1)..(dips[item] + 2)], cancellation);
        }

        return dips.Length == 0
            ? Plan.Done<double[]>([])
            : Plan.GridSearch("dips", dips.Length, outputs: 0, blockSize: 1, CreateKernel)
                .Select(found => Enumerable.Range(0, dips.Length).Select(found.Criterion).Where(double.IsFinite).ToArray());
    }

    /// <summary>Halves the wider side of three cells whose middle is lowest. Infinite if no value is accepted.</summary>
    private double Descend(ICellTest test, Cell[] three, CancellationToken cancellation)
    {
        var i = set.Held[0];
        var (left, best, right) = (three[0].Point[i], three[1], three[2].Point[i]);
        for (var step = 0; step < MostHalvings && !best.IsInSet(set.Level); step++)
        {
            var at = best.Point[i];
            var trial = (at + (right - at > at - left ? right : left)) / 2;
            var tried = test.Test([[.. best.Point[..i], trial, .. best.Point[(i + 1)..]]], cancellation);
            (left, best, right) = (tried.Statistic < best.Statistic, trial > at) switch
            {
                (true, true) => (at, tried, right),
                (true, false) => (left, tried, at),
                (false, true) => (left, best, trial),
                (false, false) => (trial, best, right),
            };
        }

        return best.IsInSet(set.Level) ? best.Point[i] : double.PositiveInfinity;
    }

    private List<double[]> FirstStarts(int cell)
    {
        var point = cell == grid.Count ? grid.Centre : grid.At(cell, grid.Centre);
        return follow(point) is var followed && followed.SequenceEqual(point) ? [point] : [point, followed];
    }

    private Plan<Cell[]> Cells(string stage, int count, Func<int, IReadOnlyList<double[]>> startsOf)
    {
        GridSearchKernel CreateKernel()
        {
            ICellTest? test = null;
            return (item, outputs, cancellation) =>
            {
                (test ??= createTest()).Test(startsOf(item), cancellation).Pack().CopyTo(outputs);
                return 0;
            };
        }

        return Plan.GridSearch(stage, count, Cell.Width(grid.Centre.Length), blockSize: 1, CreateKernel)
            .Select(found => Enumerable.Range(0, count).Select(item => Cell.Unpack(found.Outputs(item))).ToArray());
    }

    private Plan<Cell[]> FromNeighbours(Cell[] first)
    {
        List<double[]> StartsOf(int cell) =>
            [.. grid.Neighbours(cell).Select(next => first[next.Cell]).Where(other => double.IsFinite(other.Statistic))
                .Select(other => grid.At(cell, other.Point))];
        int[] again = set.Others.Length == 0
            ? []
            : [.. Enumerable.Range(0, grid.Count)
                .Where(cell => Significance.Rejects(first[cell].PValue, set.Level) && StartsOf(cell).Count > 0)];
        return again.Length == 0 ? Plan.Done(first) : Cells("neighbours", again.Length, item => StartsOf(again[item])).Select(second =>
        {
            Cell[] better = [.. first];
            foreach (var (cell, retried) in again.Zip(second))
            {
                var (own, isSettled) = (first[cell], retried.Trouble is null);
                var isBetter = set.Exact is null ? retried.Statistic < own.Statistic * (isSettled
                    && own.Trouble is not null ? 1.01 : 1) : retried.PValue > own.PValue;
                better[cell] = isBetter
                    && (isSettled || own.Trouble is not null || retried.Statistic < 0.99 * own.Statistic) ? retried : own;
            }

            return better;
        });
    }

    private Plan<Edge[]> Refine(Cell[] cells)
    {
        Edge[] edges =
        [
            .. from cell in Enumerable.Range(0, grid.Count)
               where cells[cell].IsInSet(set.Level)
               from next in grid.Neighbours(cell)
               where !cells[next.Cell].IsInSet(set.Level)
               select new Edge(cell, next.Cell, next.Axis),
        ];
        GridSearchKernel CreateKernel()
        {
            ICellTest? test = null;
            return (item, _, cancellation) =>
                Bisect(test ??= createTest(), cells[edges[item].Inside], cells[edges[item].Outside], edges[item].Axis, cancellation);
        }

        return edges.Length == 0
            ? Plan.Done(edges)
            : Plan.GridSearch("edges", edges.Length, outputs: 0, blockSize: 1, CreateKernel)
                .Select(found => edges.Select((edge, item) => edge with { Value = found.Criterion(item) }).ToArray());
    }

    private double Bisect(ICellTest test, Cell inside, Cell outside, int axis, CancellationToken cancellation)
    {
        var i = set.Held[axis];
        double Middle() => (inside.Point[i] + outside.Point[i]) / 2;
        bool IsPrecise() => set.Held.Length > 1
            || Math.Abs(inside.Point[i] - outside.Point[i]) <= Precision * Math.Max(Math.Abs(Middle()), grid.Scales[axis] / 100);
        for (var halving = 0; halving < FewestHalvings || (halving < MostHalvings && !IsPrecise()); halving++)
        {
            double[] From(Cell cell) => [.. cell.Point[..i], Middle(), .. cell.Point[(i + 1)..]];
            var middle = test.Test([From(inside), From(outside)], cancellation);
            (inside, outside) = middle.IsInSet(set.Level) ? (middle, outside) : (inside, middle);
        }

        return Middle();
    }
}
